package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CertificatePolicies;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.PolicyConstraints;
import org.bouncycastle.asn1.x509.PolicyInformation;

/** One way in which a certificate of a {@link RandomChain} differs from a plain one. Some are defects, some may be. */
enum Variation {
    NONE,
    CA_FLAG,
    NO_BASIC_CONSTRAINTS,
    KEY_USAGE,
    NO_KEY_USAGE,
    PATH_LENGTH,
    NOT_BEFORE,
    NOT_AFTER,
    NAME_CONSTRAINTS,
    ALTERNATIVE_NAMES,
    NAME_IN_SUBJECT,
    EMPTY_SUBJECT,
    POLICIES,
    REQUIRE_EXPLICIT_POLICY,
    INHIBIT_POLICY_MAPPING,
    INHIBIT_ANY_POLICY,
    POLICY_MAPPING,
    UNKNOWN_EXTENSION,
    UNREADABLE_EXTENSION,
    WRONG_KEY_IDENTIFIER,
    SHA1,
    FORGED,
    SELF_ISSUED,
    CROSS_CERTIFIED;

    private static final ASN1ObjectIdentifier POLICY = new ASN1ObjectIdentifier("1.2.3.1");
    private static final ASN1ObjectIdentifier ANY_POLICY = new ASN1ObjectIdentifier("2.5.29.32.0");
    private static final List<ASN1ObjectIdentifier> READ_LATE = List.of(
            Extension.subjectAlternativeName,
            Extension.certificatePolicies,
            Extension.nameConstraints,
            Extension.policyConstraints);

    /** Those that concern the subject, the issuer or the signature are {@link RandomChain}'s to apply. */
    CertBuilder apply(CertBuilder certificate, Random random, int nameForm) {
        boolean critical = random.nextBoolean();
        int small = random.nextInt(3);
        ASN1ObjectIdentifier policy = random.nextBoolean() ? POLICY : ANY_POLICY;
        Setter with = (oid, value) -> certificate.extension(oid.getId(), critical, Der.write(value));
        return switch (this) {
            case CA_FLAG -> with.set(Extension.basicConstraints, new BasicConstraints(small == 0));
            case NO_BASIC_CONSTRAINTS -> certificate.without(Extension.basicConstraints.getId());
            case KEY_USAGE -> with.set(Extension.keyUsage, new KeyUsage(1 + random.nextInt(255)));
            case NO_KEY_USAGE -> certificate.without(Extension.keyUsage.getId());
            case PATH_LENGTH -> with.set(Extension.basicConstraints, new BasicConstraints(small / 2));
            case NOT_BEFORE -> certificate.from(Pki.NOW.plusSeconds(small - 1));
            case NOT_AFTER -> certificate.until(Pki.NOW.plusSeconds(small - 1));
            case NAME_CONSTRAINTS -> with.set(Extension.nameConstraints, NameSamples.constraints(random, nameForm));
            case ALTERNATIVE_NAMES ->
                with.set(Extension.subjectAlternativeName, NameSamples.alternatives(random, nameForm));
            case POLICIES ->
                with.set(Extension.certificatePolicies, new CertificatePolicies(new PolicyInformation(policy)));
            case REQUIRE_EXPLICIT_POLICY ->
                with.set(Extension.policyConstraints, new PolicyConstraints(BigInteger.valueOf(small), null));
            case INHIBIT_POLICY_MAPPING ->
                with.set(Extension.policyConstraints, new PolicyConstraints(null, BigInteger.valueOf(small)));
            case INHIBIT_ANY_POLICY -> with.set(Extension.inhibitAnyPolicy, new ASN1Integer(small));
            case POLICY_MAPPING ->
                with.set(Extension.policyMappings, new DERSequence(new DERSequence(new ASN1Encodable[] {policy, POLICY
                        })))
                        .extension(
                                Extension.certificatePolicies.getId(),
                                false,
                                Der.write(new CertificatePolicies(new PolicyInformation(POLICY))));
            case UNKNOWN_EXTENSION -> with.set(new ASN1ObjectIdentifier("1.2.3.2"), DERNull.INSTANCE);
            case UNREADABLE_EXTENSION -> with.set(READ_LATE.get(random.nextInt(READ_LATE.size())), DERNull.INSTANCE);
            case WRONG_KEY_IDENTIFIER ->
                with.set(Extension.authorityKeyIdentifier, new AuthorityKeyIdentifier(new byte[20]));
            default -> certificate;
        };
    }

    private interface Setter {
        CertBuilder set(ASN1ObjectIdentifier oid, ASN1Encodable value);
    }
}
