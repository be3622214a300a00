package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.NameConstraintValidatorException;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.asn1.x509.PKIXNameConstraintValidator;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The rules of RFC 5280 section 6.1, other than signatures, applied as a path grows upwards. */
final class PathRules {
    /** Any certificate policy is acceptable, so the extensions that only constrain policies by name are not listed. */
    private static final Set<ASN1ObjectIdentifier> UNDERSTOOD = Set.of(
            Extension.basicConstraints,
            Extension.keyUsage,
            Extension.extendedKeyUsage,
            Extension.subjectAlternativeName,
            Extension.nameConstraints,
            Extension.certificatePolicies);

    /** Every subtree is compared with every other and with every name, and a stranger chooses how many there are. */
    private static final long MAX_NAME_COMPARISONS = 1 << 16;

    private PathRules() {}

    /** What is wrong with the last certificate of a path whose earlier ones have passed. */
    static Optional<String> faultOfTop(List<Cert> path, Optional<Instant> time, boolean isAnchor) {
        Cert top = path.get(path.size() - 1);
        List<Cert> below = path.subList(0, path.size() - 1);
        return time.flatMap(now -> validity(top, now))
                .or(() -> top.key().type().isEmpty() ? Optional.of("has " + top.key()) : Optional.empty())
                .or(() -> isAnchor ? Optional.empty() : criticalExtensions(top))
                .or(() -> below.isEmpty() ? maySign(top) : mayIssue(top, below))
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

    private static Optional<String> criticalExtensions(Cert certificate) {
        return certificate.criticalExtensions().stream()
                .filter(oid -> !UNDERSTOOD.contains(oid))
                .findFirst()
                .map(oid -> "has the critical extension " + SafeText.quoted(oid.getId()) + ", which is not supported");
    }

    /** A CA may sign other things too: several manufacturers sign vouchers with their root. */
    private static Optional<String> maySign(Cert leaf) {
        return leaf.isCa() || leaf.permits(KeyUsage.digitalSignature)
                ? Optional.empty()
                : Optional.of("has a key usage without digitalSignature");
    }

    private static Optional<String> mayIssue(Cert issuer, List<Cert> below) {
        if (!issuer.isCa()) {
            return Optional.of("issued another, but is not a CA");
        }
        if (!issuer.permits(KeyUsage.keyCertSign)) {
            return Optional.of("issued another, but has a key usage without keyCertSign");
        }
        long intermediates =
                below.stream().skip(1).filter(each -> !each.isSelfIssued()).count();
        if (issuer.pathLengthLimit()
                .filter(limit -> limit.compareTo(BigInteger.valueOf(intermediates)) < 0)
                .isPresent()) {
            return Optional.of("has more CAs below it than its path length constraint allows");
        }
        return issuer.extension(Extension.nameConstraints).flatMap(constraints -> names(constraints, below));
    }

    private static Optional<String> names(Bytes constraints, List<Cert> below) {
        try {
            return Der.read(constraints, "name constraints", value -> {
                NameConstraints parsed = NameConstraints.getInstance(value);
                if (comparisons(parsed, below) > MAX_NAME_COMPARISONS) {
                    return Optional.of("has too many name constraints for the names below it");
                }
                PKIXNameConstraintValidator validator = validator(parsed);
                return below.stream()
                        .filter(each -> !namesOf(each).allMatch(name -> allows(validator, name)))
                        .findFirst()
                        .map(each -> "has name constraints that rule out " + each);
            });
        } catch (MalformedException unreadable) {
            return Optional.of("has name constraints that cannot be applied");
        }
    }

    private static long comparisons(NameConstraints constraints, List<Cert> below) {
        long subtrees = Stream.of(constraints.getPermittedSubtrees(), constraints.getExcludedSubtrees())
                .filter(Objects::nonNull)
                .mapToLong(each -> each.length)
                .sum();
        return subtrees * (subtrees + below.stream().flatMap(PathRules::namesOf).count());
    }

    private static PKIXNameConstraintValidator validator(NameConstraints constraints) {
        PKIXNameConstraintValidator validator = new PKIXNameConstraintValidator();
        Optional.ofNullable(constraints.getPermittedSubtrees()).ifPresent(validator::intersectPermittedSubtree);
        Stream.ofNullable(constraints.getExcludedSubtrees()).flatMap(Stream::of).forEach(validator::addExcludedSubtree);
        return validator;
    }

    private static Stream<GeneralName> namesOf(Cert certificate) {
        Stream<GeneralName> alternatives = certificate.extension(Extension.subjectAlternativeName).stream()
                .flatMap(value ->
                        Stream.of(GeneralNames.getInstance(value.toArray()).getNames()));
        return Stream.concat(Stream.of(new GeneralName(certificate.subject().structure())), alternatives);
    }

    private static boolean allows(PKIXNameConstraintValidator validator, GeneralName name) {
        try {
            validator.checkPermitted(name);
            validator.checkExcluded(name);
            return true;
        } catch (NameConstraintValidatorException outside) {
            return false;
        }
    }
}
