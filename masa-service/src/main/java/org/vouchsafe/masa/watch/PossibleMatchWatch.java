package org.vouchsafe.masa.watch;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceIdentity;
import org.vouchsafe.masa.inventory.DeviceMatch;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.issuance.PossibleMatch;
import org.vouchsafe.server.incident.Incident;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;

/** Raises an incident for each device that another record puts on hold, with the commands that resolve it. */
final class PossibleMatchWatch {
    private final Incidents incidents;
    private final Inventory inventory;
    private final IncidentKind kind;

    PossibleMatchWatch(Incidents incidents, Inventory inventory) {
        this.incidents = incidents;
        this.inventory = inventory;
        kind = incidents.define(new IncidentKind(
                "possible-match",
                "A sold or blocked record could refer to a device",
                IncidentKind.Type.POTENTIAL_RISK,
                IncidentKind.Priority.HIGH,
                false,
                "Find out whether both are the same device, then run `masa device join` or `masa device distinguish`. If printed labels always show only part of the serial number, set the product's serial-pattern.",
                this::diagnose));
    }

    void report(PossibleMatch match) {
        Device record = match.record();
        String standing =
                record.blocked() ? "is blocked" : "belongs to " + record.owner().orElseThrow();
        incidents.report(
                kind,
                match.device().serial(),
                "the device " + match.device() + " is on hold, because it could be " + record.id() + ", which "
                        + standing + ". If they are the same device: `masa device join " + arguments(match)
                        + "`. If they are different devices: `masa device distinguish " + arguments(match)
                        + "`. Put --dir or --url before the other options",
                Optional.of(match.device().serial()));
    }

    private IncidentKind.Diagnosis diagnose(Incident incident) {
        for (String serial : incident.resources()) {
            InventorySnapshot snapshot = inventory.snapshot(serial);
            List<DeviceMatch> matches = snapshot.named(serial).stream()
                    .map(own ->
                            DeviceIdentity.named(own.id(), snapshot.catalog()).match(snapshot, Optional.of(own)))
                    .toList();
            boolean listed =
                    snapshot.devices().stream().anyMatch(each -> each.owner().isPresent() || each.blocked());
            if (listed
                    && (matches.isEmpty()
                            || matches.stream()
                                    .anyMatch(match ->
                                            match.withholdingFrom(match.owner()).isPresent()))) {
                return new IncidentKind.Diagnosis(
                        true, SafeText.quoted(serial) + " is not resolved yet.", kind.suggestion());
            }
        }
        return incident.allClear(
                "Each of these serial numbers has its own record, and no other record puts it on hold. If one was requested under another CA or product, check that it was joined or distinguished.");
    }

    private static String arguments(PossibleMatch match) {
        DeviceId device = match.device();
        Device record = match.record();
        List<String> words = new ArrayList<>(List.of("--product", record.id().product()));
        if (record.id().hasIssuer() && record.idevidIssuer().isPresent()) {
            words.addAll(List.of("--idevid-issuer", record.idevidIssuer().get().hex()));
        }
        words.addAll(List.of("--device-product", device.product()));
        if (device.hasIssuer()) {
            words.addAll(List.of("--device-issuer", device.issuer().hex()));
        }
        if (record.id().serial().startsWith("-") || device.serial().startsWith("-")) {
            words.add("--");
        }
        words.addAll(List.of(record.id().serial(), device.serial()));
        return words.stream().map(PossibleMatchWatch::forShell).collect(joining(" "));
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
