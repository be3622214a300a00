package org.vouchsafe.registrar;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.LdevidProfiles;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.upstream.UpstreamCa;
import org.vouchsafe.registrar.upstream.UpstreamSettings;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.settings.Fields;

/** The domain's PKI as configured: which CA issues, what goes into a certificate, and which CAs devices trust. */
final class Domain {
    private final Optional<OwnCa> own;
    private final Optional<UpstreamCa> upstream;
    private final Issuer issuer;
    private final Trust trust;
    private final LdevidProfiles profiles;

    Domain(Home home, Fields settings, KeyRing keys, ServeOptions options, Supplier<UUID> store) {
        if (settings.section("ca").gives("upstream")) {
            UpstreamCa ca = new UpstreamCa(UpstreamSettings.read(settings, keys), options.clock());
            own = Optional.empty();
            upstream = Optional.of(ca);
            issuer = ca;
        } else {
            OwnCa ca = new OwnCa(home, settings, keys, options, store);
            own = Optional.of(ca);
            upstream = Optional.empty();
            issuer = ca.issuer();
        }
        trust = new Trust(issuer, settings);
        profiles = new LdevidProfiles(settings);
    }

    /** Empty if the registrar holds no CA's key. */
    Optional<OwnCa> own() {
        return own;
    }

    Optional<UpstreamCa> upstream() {
        return upstream;
    }

    /**
     * Writes the CA certificate that a manufacturer should record for this domain. With an upstream CA, that is the top
     * of the registrar's own chain.
     */
    void publishAnchor(Home home, Credential tls) {
        List<Cert> above = trust.above(tls.top());
        KeyFiles.write(
                List.of(above.isEmpty() ? tls.top() : above.get(above.size() - 1)), home.file(DomainKeys.ANCHOR));
    }

    Issuer issuer() {
        return issuer;
    }

    Trust trust() {
        return trust;
    }

    LdevidProfiles profiles() {
        return profiles;
    }

    /** Returns the reason why this credential cannot be used as the registrar's, or empty if it can. */
    Optional<String> faultOf(Credential tls) {
        if (!tls.certificate().hasPurpose(KeyPurpose.CMC_RA)) {
            return Optional.of(
                    "the certificate lacks the extended key usage id-kp-cmcRA, so a MASA would refuse its voucher requests");
        }
        return trust.covers(tls.chain())
                ? Optional.empty()
                : Optional.of(
                        "the certificate does not chain to the CA certificates that devices are given, so no device could renew its LDevID. Add its root CA to `cacerts`");
    }

    List<String> faults(Credential tls, Map<CaId, IssuedCertificates.Use> use) {
        return Stream.concat(
                        faultOf(tls).map(fault -> "the registrar's certificate is not usable: " + fault).stream(),
                        own.stream().flatMap(ca -> ca.faults(use).stream()))
                .toList();
    }
}
