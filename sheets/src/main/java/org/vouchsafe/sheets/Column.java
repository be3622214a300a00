package org.vouchsafe.sheets;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The columns that mean something, under their usual spellings. */
enum Column {
    SERIAL("(device|unit|product|chassis)?(serial|ser)(number|num|nr|no|id)?s?|sn|sno|snr|seriennummer|seriennr"
            + "|nume?rodese?rie|nodese?rie|ndese?rie|nmerodeserie|serienummer"),
    OWNER("(owner|customer)(name)?|ownedby|soldto"),
    PRODUCT("product(name)?"),
    IDEVID_ISSUER("(idevid)?issuer|aki|authoritykey(id|identifier)");

    private final Pattern spellings;

    Column(String spellings) {
        this.spellings = Pattern.compile(spellings);
    }

    /** Case, accents and punctuation do not count. */
    static Optional<Column> headed(String cell) {
        if (cell.length() > 40) {
            return Optional.empty();
        }
        String plain = Normalizer.normalize(cell, Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]", "");
        return Stream.of(values())
                .filter(column -> column.spellings.matcher(plain).matches())
                .findFirst();
    }
}
