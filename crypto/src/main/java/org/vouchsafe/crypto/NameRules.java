package org.vouchsafe.crypto;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.GeneralSubtree;
import org.bouncycastle.asn1.x509.NameConstraintValidatorException;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.asn1.x509.OtherName;
import org.bouncycastle.asn1.x509.PKIXNameConstraintValidator;
import org.bouncycastle.util.IPAddress;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Applies one CA's name constraints (RFC 5280 section 4.2.1.10). A name that cannot be compared counts as a violation.
 */
final class NameRules {
    /**
     * Limits the work: every subtree is compared with every other subtree and every name, and an attacker can choose
     * how many there are.
     */
    private static final long MAX_COMPARISONS = 1 << 16;

    private static final String INAPPLICABLE = "has name constraints that cannot be applied";

    private NameRules() {}

    static Optional<String> fault(Bytes constraints, List<Cert> below) {
        try {
            return Der.read(constraints, "name constraints", value -> fault(NameConstraints.getInstance(value), below));
        } catch (MalformedException unreadable) {
            return Optional.of(INAPPLICABLE);
        }
    }

    private static Optional<String> fault(NameConstraints constraints, List<Cert> below) {
        List<GeneralSubtree> subtrees = Stream.of(constraints.getPermittedSubtrees(), constraints.getExcludedSubtrees())
                .filter(Objects::nonNull)
                .flatMap(Stream::of)
                .toList();
        long names = below.stream().flatMap(NameRules::namesOf).count();
        if (subtrees.size() * (subtrees.size() + names) > MAX_COMPARISONS) {
            return Optional.of("has too many name constraints for the names below it");
        }
        if (subtrees.stream().anyMatch(each -> each.getMinimum().signum() != 0 || each.getMaximum() != null)) {
            return Optional.of(INAPPLICABLE);
        }
        PKIXNameConstraintValidator validator = validator(constraints);
        return below.stream()
                .filter(each ->
                        !namesOf(each).allMatch(name -> isComparable(name, subtrees) && allows(validator, name)))
                .findFirst()
                .map(each -> "has name constraints that do not permit " + each);
    }

    private static PKIXNameConstraintValidator validator(NameConstraints constraints) {
        PKIXNameConstraintValidator validator = new PKIXNameConstraintValidator();
        Optional.ofNullable(constraints.getPermittedSubtrees()).ifPresent(validator::intersectPermittedSubtree);
        Stream.ofNullable(constraints.getExcludedSubtrees()).flatMap(Stream::of).forEach(validator::addExcludedSubtree);
        return validator;
    }

    /** A mail address in the subject is constrained like one among the alternative names. */
    private static Stream<GeneralName> namesOf(Cert certificate) {
        Stream<GeneralName> alternatives = certificate.extension(Extension.subjectAlternativeName).stream()
                .flatMap(value ->
                        Stream.of(GeneralNames.getInstance(value.toArray()).getNames()));
        Stream<GeneralName> mail = Stream.of(certificate.subject().structure().getRDNs())
                .flatMap(rdn -> Stream.of(rdn.getTypesAndValues()))
                .filter(attribute -> attribute.getType().equals(BCStyle.EmailAddress))
                .map(address -> new GeneralName(GeneralName.rfc822Name, ((ASN1String) address.getValue()).getString()));
        return Stream.concat(
                Stream.of(new GeneralName(certificate.subject().structure())), Stream.concat(mail, alternatives));
    }

    private static boolean isComparable(GeneralName name, List<GeneralSubtree> subtrees) {
        Stream<GeneralName> sameForm =
                subtrees.stream().map(GeneralSubtree::getBase).filter(base -> base.getTagNo() == name.getTagNo());
        return switch (name.getTagNo()) {
            case GeneralName.directoryName, GeneralName.dNSName, GeneralName.rfc822Name, GeneralName.iPAddress -> true;
            case GeneralName.uniformResourceIdentifier -> sameForm.findAny().isEmpty() || hasHostName(name);
            case GeneralName.otherName ->
                sameForm.noneMatch(base -> typeOf(base).equals(typeOf(name)));
            default -> sameForm.findAny().isEmpty();
        };
    }

    private static String typeOf(GeneralName otherName) {
        return OtherName.getInstance(otherName.getName()).getTypeID().getId();
    }

    private static boolean hasHostName(GeneralName uri) {
        try {
            String host = new URI(((ASN1String) uri.getName()).getString()).getHost();
            return host != null && !host.startsWith("[") && !IPAddress.isValid(host);
        } catch (URISyntaxException e) {
            return false;
        }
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
