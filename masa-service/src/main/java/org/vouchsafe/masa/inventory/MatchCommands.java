package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.masa.audit.DeviceId;

/** Writes out {@code masa device join} and {@code masa device distinguish} for staff to paste into a shell. */
public final class MatchCommands {
    private MatchCommands() {}

    /** The arguments of either command, with every option that may be needed to identify the two. */
    public static String arguments(Device record, DeviceId device) {
        List<String> words = new ArrayList<>(List.of("--product", record.id().product()));
        if (record.id().hasIssuer() && record.idevidIssuer().isPresent()) {
            words.addAll(List.of("--idevid-issuer", record.idevidIssuer().get().hex()));
        }
        words.addAll(List.of("--device-product", device.product()));
        if (device.hasIssuer()) {
            words.addAll(List.of("--device-issuer", device.issuer().hex()));
        }
        return line(words, record.id().serial(), device.serial());
    }

    /** The join command for two different serial numbers, with the device's product only if that is needed. */
    static String join(String record, String device, String deviceProduct, Catalog catalog) {
        boolean several = catalog.products().stream()
                        .filter(each -> !each.idevidCas().isEmpty())
                        .count()
                > 1;
        return "`masa device join "
                + line(several ? List.of("--device-product", deviceProduct) : List.of(), record, device) + "`";
    }

    private static String line(List<String> options, String record, String device) {
        List<String> words = new ArrayList<>(options);
        if (record.startsWith("-") || device.startsWith("-")) {
            words.add("--");
        }
        words.addAll(List.of(record, device));
        return words.stream().map(MatchCommands::forShell).collect(joining(" "));
    }

    /**
     * Serial numbers are untrusted input, and staff paste this command into a shell. A backtick would end the command's
     * markup, so printf produces it.
     */
    private static String forShell(String word) {
        if (word.matches("[\\w.:/-]+")) {
            return word;
        }
        return "'" + word.replace("'", "'\\''").replace("`", "'\"$(printf '\\140')\"'") + "'";
    }
}
