package org.vouchsafe.sheets;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sheets.OddSerials.Oddity;

/** Judges serial numbers, each by itself and by its column. One that a listed device has is never odd. */
final class SerialColumn {
    /** Each is a query, and a file may be nothing but junk. */
    private static final int MOST_LOOKUPS = 100_000;

    private final Choices choices;
    private final Purpose purpose;
    private final Map<Oddity, Rows> doubted = new LinkedHashMap<>();
    private final Outliers outliers = new Outliers();
    private int lookups;

    SerialColumn(Choices choices, Purpose purpose) {
        this.choices = choices;
        this.purpose = purpose;
    }

    /** Gives the reason to refuse it, or else keeps what is to be warned of. */
    Optional<String> judge(int line, String serial) {
        if (choices.allowOddSerials()) {
            return Optional.empty();
        }
        if (OddSerials.isRounded(serial)) {
            return refusal(serial, OddSerials.rounded(serial));
        }
        Optional<Oddity> oddity = OddSerials.of(serial);
        if (oddity.isEmpty()) {
            outliers.add(line, serial);
            if (!OddSerials.hasDigit(serial) && purpose.isOwner(serial)) {
                return refusal(
                        serial, SafeText.quoted(serial) + " is an owner's name. Put owners in a column of their own");
            }
        } else if (oddity.get().certain()) {
            return refusal(
                    serial,
                    SafeText.quoted(serial) + " looks like " + oddity.get().what() + ", not a serial number. "
                            + oddity.get().remedy());
        } else if (!isListed(serial)) {
            doubted.computeIfAbsent(oddity.get(), any -> new Rows()).add(line, serial);
        }
        return Optional.empty();
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        doubted.forEach((oddity, rows) -> rows.warning(
                        "Taken as a serial number, though it looks like " + oddity.what(), oddity.remedy())
                .ifPresent(warnings::add));
        warnings.addAll(outliers.warnings(purpose.listed()));
        return warnings;
    }

    private Optional<String> refusal(String serial, String reason) {
        return isListed(serial)
                ? Optional.empty()
                : Optional.of(reason + "; or, if it is right, use --allow-odd-serials");
    }

    private boolean isListed(String serial) {
        return ++lookups <= MOST_LOOKUPS && purpose.listed().test(serial);
    }
}
