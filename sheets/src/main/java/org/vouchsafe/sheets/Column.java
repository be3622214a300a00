package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * The columns that are recognized, with their usual headings. A heading that matches the first pattern takes precedence
 * over one that matches the second.
 */
public enum Column {
    SERIAL(
            "serial-number",
            "(device|unit|product|chassis)?(serial|ser)(number|num|nr|no|id)?s?|sn|sno|snr|seriennummer|seriennr"
                    + "|nume?rodese?rie|nodese?rie|ndese?rie|nmerodeserie|serienummer",
            "(equipment|asset|item|hardware|system|lot|mfg|manufacturer)serial(number|num|nr|no)?|(device|unit)sn"
                    + "|serial(number|no)sn|sernr|numerodiserie|numeroseriale|numerseryjny|gerateseriennummer"),
    OWNER(
            "owner",
            "(owner|customer)(name)?|ownedby|soldto",
            "(endcustomer|enduser|finalcustomer|customer|cust|client|owner|soldto(party|customer)?)"
                    + "(name|id|number|no|nr|num|code|account)?|(end)?kunden?(name|nummer|nr|id)?|eigentumer"
                    + "|auftraggeber|(nom|code|numero|no?)(du|de)?client|clientfinal|(nombre|codigo)?(del?)?cliente(final)?"
                    + "|(eind)?klant(naam|nummer)?|kund|klient|proprietaire"),
    PRODUCT("product", "product(name)?", "(?!)"),
    IDEVID_ISSUER("idevid-issuer", "(idevid)?issuer|aki|authoritykey(id|identifier)", "(?!)"),
    BLOCKED("blocked", "blocked", "(is|device)blocked|gesperrt|bloquee?|bloqueado"),
    MODEL("model"),
    MAC_ADDRESS("mac-address"),
    ENDORSEMENT_KEY("endorsement-key"),
    EK_CERTIFICATE("ek-certificate"),
    PLATFORM_PRIMARY_KEY("platform-primary-key");

    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");
    private static final Pattern NOT_ASCII = Pattern.compile("[^a-z0-9]");

    private final String word;
    private final Pattern first;
    private final Pattern second;

    Column(String word) {
        this(word, "(?!)", "(?!)");
    }

    Column(String word, String first, String second) {
        this.word = word;
        this.first = Pattern.compile(first);
        this.second = Pattern.compile(second);
    }

    /** The column's name in command-line options and API responses. */
    public String word() {
        return word;
    }

    /**
     * Whether the column only describes the hardware. Many files have a "Model" or "MAC" column that nobody means to
     * import, so such a column is read only if the user selects it, or if its heading is exactly {@link #word}.
     */
    public boolean describesHardware() {
        return compareTo(MODEL) >= 0;
    }

    /** Finds a column by its {@link #word}, or by one of its usual headings. */
    public static Column named(String name) {
        return Stream.of(values())
                .filter(column -> column.word.equals(name))
                .findFirst()
                .or(() -> headed(name))
                .orElseThrow(() -> new MalformedException(SafeText.quoted(name) + " is not one of "
                        + Stream.of(values()).map(Column::word).collect(joining(", "))));
    }

    static Optional<Column> headed(String cell) {
        if (cell.length() > 40) {
            return Optional.empty();
        }
        String ascii = ascii(cell);
        return Stream.of(values())
                .filter(column -> column.first.matcher(ascii).matches()
                        || column.second.matcher(ascii).matches())
                .findFirst();
    }

    boolean goesBy(String heading) {
        return describesHardware() ? heading.equals(word) : headed(heading).equals(Optional.of(this));
    }

    boolean ranksFirst(String heading) {
        return first.matcher(ascii(heading)).matches();
    }

    /** Normalizes a heading so that case, accents and punctuation are ignored. */
    static String plain(String heading) {
        String text = Normalizer.normalize(heading, Normalizer.Form.NFKD).toLowerCase(Locale.ROOT);
        return PUNCTUATION.matcher(text).replaceAll("");
    }

    private static String ascii(String heading) {
        return NOT_ASCII.matcher(plain(heading)).replaceAll("");
    }
}
