package org.vouchsafe.pledge;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;

/** How a device was built: what it is, whom it trusts and what it accepts. */
record Profile(
        Credential idevid,
        List<Cert> masaAnchors,
        Optional<Format> chosenFormat,
        Optional<InstantSource> clock,
        Pledge.Naming naming,
        Pledge.EnrollmentProtocol enrollment,
        Set<Assertion> assertions,
        boolean acceptsNonceless,
        boolean ignoresExpiryWithoutClock,
        List<Crl> crls,
        Conduct conduct,
        Duration patience,
        Observer observer) {
    /** The chosen format. The default is COSE over CoAP, and otherwise CMS. */
    Format formatFor(String scheme) {
        return chosenFormat.orElse(scheme.startsWith("coap") ? Format.COSE : Format.CMS);
    }

    /** For one piece of SZTP's signed data, which may bring CRLs of its own. */
    Profile forSignedData(boolean nonceless, List<Crl> stapled) {
        return new Profile(
                idevid,
                masaAnchors,
                chosenFormat,
                clock,
                naming,
                enrollment,
                assertions,
                acceptsNonceless || nonceless,
                ignoresExpiryWithoutClock,
                Stream.concat(crls.stream(), stapled.stream()).toList(),
                conduct,
                patience,
                observer);
    }

    String serial() {
        return idevid.certificate().subject().serialNumber().orElseThrow();
    }

    /** A key for an LDevID, of the IDevID's type. */
    SigningKey newKey() {
        return SigningKey.generate(idevid.certificate().key().type().orElseThrow());
    }

    Optional<Instant> now() {
        return clock.map(InstantSource::instant);
    }

    PathBuilder pathsTo(Collection<Cert> anchors) {
        return now().map(time -> PathBuilder.at(time, anchors)).orElseGet(() -> PathBuilder.ignoringTime(anchors));
    }
}
