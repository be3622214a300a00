package org.vouchsafe.registrar.upstream;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.LdevidProfile;

/** The checks that a certificate from the upstream CA has to pass before it is recorded and delivered. */
record CertificateCheck(CertificateTemplate template, VerifyingKey key, List<Cert> cas, InstantSource clock) {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);
    private static final int MAX_NUMBER_BITS = 512;

    /** Throws an {@link UpstreamException} that identifies the certificate and what is wrong with it. */
    Issuer.Result passed(Cert certificate) {
        try {
            Cert issuer = issuerOf(certificate);
            require(certificate.key().equals(key), "it is for a different key");
            require(
                    certificate.number().signum() > 0
                            && certificate.number().bitLength() <= MAX_NUMBER_BITS
                            && certificate.der().length() <= CertificateRequest.MAX_BYTES,
                    "its serial number or its size is outside the allowed range");
            requireNoAuthority(certificate);
            if (template.isForDevice()) {
                requireDevice(certificate);
            } else {
                requireAgent(certificate);
            }
            return new Issuer.Result(certificate, CaId.of(issuer), Optional.empty());
        } catch (VerificationException | MalformedException e) {
            throw new UpstreamException(
                    UpstreamException.Outcome.FAULTY,
                    "issued the certificate "
                            + SafeText.quoted(certificate.number().toString(16)) + ", which the registrar rejected: "
                            + e.getMessage());
        }
    }

    /** The issuer itself has to be configured, since devices are given the configured CAs and no others. */
    private Cert issuerOf(Cert certificate) {
        Instant now = clock.instant();
        boolean justAhead =
                certificate.notBefore().isAfter(now) && certificate.notBefore().isBefore(now.plus(CLOCK_SKEW));
        return PathBuilder.at(justAhead ? certificate.notBefore() : now, cas)
                .toAnchor(certificate, List.of())
                .issuer();
    }

    private void requireNoAuthority(Cert certificate) {
        require(!certificate.isCa(), "it is a CA certificate");
        require(
                certificate.purposes().stream().noneMatch(LdevidProfile.RESERVED::contains),
                "its extended key usage grants CA, RA or OCSP signing rights");
        require(
                isWanted(KeyPurposeId.id_kp_serverAuth) || !certificate.hasPurpose(KeyPurpose.SERVER_AUTH),
                "it has serverAuth, which ldevid.extended-key-usage does not list");
        require(
                !isWanted(KeyPurposeId.id_kp_clientAuth)
                        || certificate.purposes().isEmpty()
                        || certificate.hasPurpose(KeyPurpose.CLIENT_AUTH),
                "its extended key usage lacks clientAuth");
    }

    private boolean isWanted(KeyPurposeId purpose) {
        return template.extensions().stream()
                .filter(each -> each.oid().equals(Extension.extendedKeyUsage.getId()))
                .anyMatch(each ->
                        ExtendedKeyUsage.getInstance(each.value().toArray()).hasKeyPurposeId(purpose));
    }

    private void requireDevice(Cert certificate) {
        require(
                DeviceNames.attributes(certificate.subject()).stream()
                        .filter(each -> each.getKey().equals(BCStyle.SERIALNUMBER.getId()))
                        .allMatch(each -> DeviceNames.is(each, template)),
                "it has another device's serial number");
        require(
                DeviceNames.isIn(certificate.subject(), template) || DeviceNames.isAmongAltNames(certificate, template),
                "it does not identify the device");
    }

    /** The same rules apply to an SZTP owner certificate. */
    private void requireAgent(Cert certificate) {
        require(
                certificate.subjectKeyId().isPresent(),
                "it has no subject key identifier, which is needed to identify an agent");
        require(
                certificate
                        .notAfter()
                        .isBefore(clock.instant()
                                .plus(CertificateTemplate.LONGEST_FOR_AGENT)
                                .plus(CLOCK_SKEW)),
                "an agent's certificate can be valid for at most " + CertificateTemplate.LONGEST_FOR_AGENT.toDays()
                        + " days");
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new VerificationException(fault);
        }
    }
}
