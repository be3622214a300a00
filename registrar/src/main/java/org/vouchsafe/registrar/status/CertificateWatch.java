package org.vouchsafe.registrar.status;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;

/**
 * Raises incidents before devices drop off the network: for LDevIDs that expire soon, and for CA configuration that
 * does not match the issued certificates.
 */
public final class CertificateWatch {
    private static final int NAMED = 5;

    private final Incidents incidents;
    private final IssuedCertificates certificates;
    private final Function<Map<CaId, IssuedCertificates.Use>, List<String>> caFaults;
    private final IncidentKind expiry;
    private final IncidentKind caMismatch;

    /** {@code caFaults} lists the problems with the CAs, given the certificates in use from each. */
    public CertificateWatch(
            Incidents incidents,
            IssuedCertificates certificates,
            Function<Map<CaId, IssuedCertificates.Use>, List<String>> caFaults) {
        this.incidents = incidents;
        this.certificates = certificates;
        this.caFaults = caFaults;
        expiry = condition(
                "ldevid-expiry",
                "LDevIDs expire soon",
                IncidentKind.Type.POTENTIAL_RISK,
                "List them with `masa registrar certificate list --status expiring`. Have those devices renew, and revoke the certificates of devices that are no longer in use.",
                this::expiring);
        caMismatch = condition(
                "ca-mismatch",
                "The domain's CAs do not match its certificates",
                IncidentKind.Type.FAULT,
                "Fix the files or settings listed in the incident's detail. `masa registrar ca list` shows the CAs.",
                this::mismatch);
    }

    public void look() {
        incidents.observe(expiry, "ldevids", expiring());
        incidents.observe(caMismatch, "ca", mismatch());
    }

    private Optional<String> expiring() {
        IssuedCertificates.Expiring found = certificates.expiring(NAMED);
        return found.first().stream()
                .findFirst()
                .map(first -> "LDevIDs that have not been renewed: " + found.count() + ". The first expires on "
                        + first.certificate().notAfter() + ". Devices: "
                        + found.first().stream()
                                .map(each -> SafeText.quoted(each.holder().serial()))
                                .collect(joining(", "))
                        + (found.count() > NAMED ? " and others" : ""));
    }

    private Optional<String> mismatch() {
        return caFaults.apply(certificates.useOfCas()).stream().reduce((one, other) -> one + "; " + other);
    }

    private IncidentKind condition(
            String name, String title, IncidentKind.Type type, String remedy, Supplier<Optional<String>> check) {
        return incidents.define(new IncidentKind(
                name,
                title,
                type,
                IncidentKind.Priority.HIGH,
                true,
                remedy,
                incident -> check.get()
                        .map(fault -> new IncidentKind.Diagnosis(true, "Checked just now: " + fault + ".", remedy))
                        .orElseGet(() -> IncidentKind.Diagnosis.over("Checked just now, and no problem was found."))));
    }
}
