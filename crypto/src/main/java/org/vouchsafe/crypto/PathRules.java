package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.x509.CertificatePolicies;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.asn1.x509.PolicyConstraints;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The rules of RFC 5280 section 6.1, other than signatures, applied as a path grows upwards. */
final class PathRules {
    /** Any certificate policy is acceptable, so the extensions that only constrain specific policies are not listed. */
    private static final Set<ASN1ObjectIdentifier> UNDERSTOOD = Set.of(
            Extension.basicConstraints,
            Extension.keyUsage,
            Extension.extendedKeyUsage,
            Extension.subjectAlternativeName,
            Extension.nameConstraints,
            Extension.certificatePolicies);

    /** Parsers for the understood extensions that {@link Cert} does not parse itself. */
    private static final Map<ASN1ObjectIdentifier, Function<ASN1Primitive, ?>> READERS = Map.of(
            Extension.subjectAlternativeName, GeneralNames::getInstance,
            Extension.nameConstraints, NameConstraints::getInstance,
            Extension.certificatePolicies, CertificatePolicies::getInstance);

    private PathRules() {}

    /** What is wrong with the last certificate of a path whose earlier ones have passed. */
    static Optional<String> faultOfTop(List<Cert> path, Optional<Instant> time, boolean isAnchor) {
        Cert top = path.get(path.size() - 1);
        List<Cert> below = path.subList(0, path.size() - 1);
        return time.flatMap(now -> validity(top, now))
                .or(() -> top.key().type().isEmpty() ? Optional.of("has " + top.key()) : Optional.empty())
                .or(() -> mlDsaUsage(top))
                .or(() -> isAnchor ? Optional.empty() : criticalExtensions(top))
                .or(() -> below.isEmpty() ? maySign(top) : mayIssue(top, below))
                .or(() -> isAnchor ? Optional.empty() : unreadableExtension(top))
                .or(() -> isAnchor ? Optional.empty() : explicitPolicy(top))
                .map(fault -> "the certificate " + top + " " + fault);
    }

    private static Optional<String> validity(Cert certificate, Instant now) {
        if (now.isAfter(certificate.notAfter())) {
            return Optional.of("expired on " + certificate.notAfter());
        }
        return now.isBefore(certificate.notBefore())
                ? Optional.of("is not valid before " + certificate.notBefore())
                : Optional.empty();
    }

    /** RFC 9881 section 5. */
    private static Optional<String> mlDsaUsage(Cert certificate) {
        if (!certificate.key().isPostQuantum()
                || certificate.extension(Extension.keyUsage).isEmpty()) {
            return Optional.empty();
        }
        boolean signs = IntStream.of(
                        KeyUsage.digitalSignature, KeyUsage.nonRepudiation, KeyUsage.keyCertSign, KeyUsage.cRLSign)
                .anyMatch(certificate::permits);
        boolean encrypts = IntStream.of(
                        KeyUsage.keyEncipherment,
                        KeyUsage.dataEncipherment,
                        KeyUsage.keyAgreement,
                        KeyUsage.encipherOnly,
                        KeyUsage.decipherOnly)
                .anyMatch(certificate::permits);
        return signs && !encrypts
                ? Optional.empty()
                : Optional.of("has an ML-DSA key, so its key usage must allow signing and nothing else");
    }

    private static Optional<String> criticalExtensions(Cert certificate) {
        return certificate.criticalExtensions().stream()
                .filter(oid -> !UNDERSTOOD.contains(oid))
                .findFirst()
                .map(oid -> "has the critical extension " + SafeText.quoted(oid.getId()) + ", which is not supported");
    }

    private static Optional<String> unreadableExtension(Cert certificate) {
        for (ASN1ObjectIdentifier oid : certificate.criticalExtensions()) {
            Function<ASN1Primitive, ?> reader = READERS.get(oid);
            try {
                if (reader != null) {
                    Der.read(certificate.extension(oid).orElseThrow(), "an extension", reader);
                }
            } catch (MalformedException unreadable) {
                return Optional.of(
                        "has the critical extension " + SafeText.quoted(oid.getId()) + ", which cannot be read");
            }
        }
        return Optional.empty();
    }

    /**
     * Section 6.1.4 (i) applies even if the extension is not critical. Policies are not evaluated here, so a required
     * policy is refused.
     */
    private static Optional<String> explicitPolicy(Cert certificate) {
        Optional<Bytes> constraints = certificate.extension(Extension.policyConstraints);
        try {
            return constraints
                    .map(value -> Der.read(value, "policy constraints", PolicyConstraints::getInstance))
                    .filter(parsed -> parsed.getRequireExplicitPolicyMapping() != null)
                    .map(parsed -> "requires an explicit certificate policy, which is not supported");
        } catch (MalformedException unreadable) {
            return Optional.of("has policy constraints that cannot be read");
        }
    }

    /** A CA may sign other things too: several manufacturers sign vouchers with their root. */
    private static Optional<String> maySign(Cert leaf) {
        return leaf.isCa() || leaf.permits(KeyUsage.digitalSignature)
                ? Optional.empty()
                : Optional.of("has a key usage without digitalSignature");
    }

    private static Optional<String> mayIssue(Cert issuer, List<Cert> below) {
        if (!issuer.isCa()) {
            return Optional.of("issued another certificate, but is not a CA");
        }
        if (!issuer.permits(KeyUsage.keyCertSign)) {
            return Optional.of("issued another certificate, but has a key usage without keyCertSign");
        }
        long intermediates =
                below.stream().skip(1).filter(each -> !each.isSelfIssued()).count();
        if (issuer.pathLengthLimit()
                .filter(limit -> limit.compareTo(BigInteger.valueOf(intermediates)) < 0)
                .isPresent()) {
            return Optional.of("has more CAs below it than its path length constraint allows");
        }
        return issuer.extension(Extension.nameConstraints).flatMap(constraints -> NameRules.fault(constraints, below));
    }
}
