package org.vouchsafe.sheets;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sheets.OddSerials.Oddity;

/**
 * Checks each serial number on its own and against the rest of its column. The serial number of a known device is
 * always accepted.
 */
final class SerialColumn {
    /** Each lookup is a database query, and a file may consist entirely of invalid values. */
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

    /** Returns the reason to refuse the serial number, if there is one. Otherwise records any warning for later. */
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
                        serial, SafeText.quoted(serial) + " is an owner's name. Put owners in a separate column");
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
                        "Accepted as a serial number, but it looks like " + oddity.what(), oddity.remedy())
                .ifPresent(warnings::add));
        warnings.addAll(outliers.warnings(purpose.listed()));
        return warnings;
    }

    private Optional<String> refusal(String serial, String reason) {
        return isListed(serial)
                ? Optional.empty()
                : Optional.of(reason + "; or, if the value is correct, use --allow-odd-serials");
    }

    private boolean isListed(String serial) {
        return ++lookups <= MOST_LOOKUPS && purpose.listed().test(serial);
    }
}
