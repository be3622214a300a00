package org.vouchsafe.registrar.onboarding;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.LdevidProfiles;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.manufacturer.Manufacturers;

/** All that a transport needs in order to serve pledges. */
public record OnboardingServices(
        Manufacturers manufacturers,
        VoucherRelay relay,
        Telemetry telemetry,
        Enrollment enrollment,
        Issuer issuer,
        Trust trust,
        LdevidProfiles profiles) {
    /** The {@code csrattrs} response for a peer with an LDevID, an IDevID or neither. */
    public Bytes csrAttributes(List<Cert> peer) {
        return enrollment
                .manufacturerOf(peer)
                .map(profiles::of)
                .orElse(profiles.common())
                .csrAttributes();
    }
}
