package org.vouchsafe.registrar.upstream;

import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.IncidentKind.Diagnosis;
import org.vouchsafe.server.incident.IncidentKind.Priority;
import org.vouchsafe.server.incident.Incidents;

/** The incidents of a registrar that is an RA. */
final class UpstreamWatch {
    private static final String SUBJECT = "ca.upstream";

    private final Incidents incidents;
    private final IncidentKind unreachable;
    private final IncidentKind failure;
    private final IncidentKind backlog;
    private final IncidentKind manual;

    UpstreamWatch(Incidents incidents, CaConnection connection, Supplier<Long> overdue) {
        this.incidents = incidents;
        String route =
                "Check the network path to the CA, and the url and server-cas settings under ca.upstream. Devices wait until the CA is reachable.";
        unreachable = incidents.define(new IncidentKind(
                "ca-unreachable",
                "The upstream CA cannot be reached",
                IncidentKind.Type.FAULT,
                Priority.HIGH,
                true,
                route,
                incident -> connection
                        .fault()
                        .map(fault -> new Diagnosis(true, "A test request just failed: " + fault + ".", route))
                        .orElseGet(() -> Diagnosis.over("The CA just responded to a test request."))));
        String profile =
                "Compare the CA's profile for this RA with the ldevid settings. With EST, a certificate that the registrar rejected stays valid, so revoke it at the CA.";
        failure = incidents.define(new IncidentKind(
                "ca-failure",
                "The upstream CA refuses requests, or sends unusable responses",
                IncidentKind.Type.FAULT,
                Priority.HIGH,
                false,
                profile,
                incident -> new Diagnosis(true, "Most recently, " + incident.detail() + ".", profile)));
        String rights = "Check that the CA is up and lets this RA revoke. The registrar keeps trying.";
        backlog = incidents.define(new IncidentKind(
                "revocation-backlog",
                "The upstream CA has not accepted some revocations",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                true,
                rights,
                incident -> overdue.get() == 0
                        ? Diagnosis.over("The CA has accepted every revocation.")
                        : new Diagnosis(true, overdue.get() + " revocations are waiting.", rights)));
        String byHand =
                "Revoke them at the CA: `masa registrar certificate list --status revoked` lists them. Until then its CRL and OCSP responder report them as valid.";
        manual = incidents.define(new IncidentKind(
                "revoke-at-ca",
                "Certificates have to be revoked at their CA",
                IncidentKind.Type.POTENTIAL_RISK,
                Priority.HIGH,
                false,
                byHand,
                incident -> new Diagnosis(
                        true,
                        "The registrar cannot forward these revocations to the CA, or check whether the certificates have been revoked there.",
                        byHand)));
    }

    void answered() {
        incidents.observe(unreachable, SUBJECT, Optional.empty());
    }

    void failed(UpstreamException e, Optional<String> serial) {
        switch (e.outcome()) {
            case UNAVAILABLE -> incidents.report(unreachable, SUBJECT, e.reason(), serial);
            case WAITING -> answered();
            case REFUSED, FAULTY -> {
                answered();
                incidents.report(failure, SUBJECT, e.reason(), serial);
            }
        }
    }

    void notRevoked(IssuedCertificate certificate, UpstreamException e) {
        incidents.report(
                backlog,
                SUBJECT,
                certificate + ": " + e.reason(),
                Optional.of(certificate.holder().serial()));
    }

    void allRevoked() {
        incidents.observe(backlog, SUBJECT, Optional.empty());
    }

    void cannotRevoke(IssuedCertificate certificate) {
        incidents.report(
                manual,
                SUBJECT,
                certificate + " is revoked only at this registrar",
                Optional.of(certificate.holder().serial()));
    }
}
