package org.vouchsafe.crypto;

import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.vouchsafe.crypto.data.Bytes;

/** A root, up to three CAs and a leaf, with a few {@link Variation}s. The seed fixes all but keys and numbers. */
final class RandomChain {
    private static final List<SigningKey> KEYS = Stream.of(
                    KeyType.P256, KeyType.P256, KeyType.P256, KeyType.P256, KeyType.ED25519, KeyType.RSA, KeyType.P384)
            .map(SigningKey::generate)
            .toList();
    private static final Credential OTHER_ROOT = Pki.named("Other root").ca().selfSigned(KeyType.P256);

    final List<Variation> variations = new ArrayList<>();
    final List<Cert> carried = new ArrayList<>();
    final Cert anchor;
    final Cert leaf;

    private final Random random;

    RandomChain(long seed) throws GeneralSecurityException {
        random = new Random(seed);
        int length = 2 + random.nextInt(4);
        int firstKey = random.nextInt(KEYS.size());
        // Half of the chains are about names, where a constraint and a name below it have to meet.
        boolean aboutNames = random.nextBoolean();
        int form = random.nextInt(NameSamples.FORMS);
        Credential above = OTHER_ROOT;
        for (int depth = 0; depth < length; depth++) {
            boolean last = depth == length - 1;
            Variation variation = pick(aboutNames, depth, last);
            variations.add(variation);
            Name name = variation == Variation.SELF_ISSUED ? above.certificate().subject() : name(variation, depth);
            CertBuilder builder = last ? new CertBuilder(name, Pki.NOW) : new CertBuilder(name, Pki.NOW).ca();
            variation.apply(builder, random, form);
            SigningKey key = KEYS.get((firstKey + depth) % KEYS.size());
            if (depth == 0) {
                above = new CertBuilder(name, Pki.NOW).ca().issuedBy(OTHER_ROOT, key);
            }
            above = new Credential(key, List.of(certify(builder, key, above, variation)));
            carried.add(above.certificate());
        }
        leaf = above.certificate();
        anchor = variations.contains(Variation.CROSS_CERTIFIED) ? OTHER_ROOT.certificate() : carried.get(0);
    }

    private Variation pick(boolean aboutNames, int depth, boolean last) {
        if (aboutNames && last) {
            return random.nextInt(4) == 0 ? Variation.NAME_IN_SUBJECT : Variation.ALTERNATIVE_NAMES;
        } else if (aboutNames && depth > 0 && random.nextInt(3) > 0) {
            return Variation.NAME_CONSTRAINTS;
        } else if (aboutNames || random.nextBoolean()) {
            return Variation.NONE;
        }
        Variation any = Variation.values()[random.nextInt(Variation.values().length)];
        // Bouncy Castle neither writes nor reads a certificate whose issuer has no name.
        return any == Variation.EMPTY_SUBJECT && !last ? Variation.NONE : any;
    }

    private Name name(Variation variation, int depth) {
        String text = switch (variation) {
            case NAME_IN_SUBJECT -> NameSamples.subject(random);
            case EMPTY_SUBJECT -> "";
            default -> "O=Good,CN=Level " + depth;
        };
        return Name.parse(Der.write(text.isEmpty() ? new DERSequence() : new X500Name(text)));
    }

    private Cert certify(CertBuilder builder, SigningKey key, Credential issuer, Variation variation)
            throws GeneralSecurityException {
        if (variation == Variation.CROSS_CERTIFIED) {
            carried.add(builder.certify(key.publicKey(), OTHER_ROOT));
        }
        Cert sound = builder.certify(key.publicKey(), issuer);
        return switch (variation) {
            case FORGED -> signedAgain(sound, OTHER_ROOT.key(), OTHER_ROOT.key().algorithmIdentifier(), "SHA256");
            case SHA1 ->
                issuer.key().algorithm() == SignatureAlgorithm.ES256
                        ? signedAgain(
                                sound,
                                issuer.key(),
                                new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA1),
                                "SHA1")
                        : sound;
            default -> sound;
        };
    }

    private static Cert signedAgain(Cert certificate, SigningKey key, AlgorithmIdentifier algorithm, String hash)
            throws GeneralSecurityException {
        ASN1Encodable[] fields = ASN1Sequence.getInstance(
                        certificate.structure().getTBSCertificate())
                .toArray();
        fields[2] = algorithm;
        DERSequence body = new DERSequence(fields);
        Bytes signature = Pki.sign(hash + "withECDSA", key.toJca(), Der.write(body));
        return Cert.parse(Der.write(
                new DERSequence(new ASN1Encodable[] {body, algorithm, new DERBitString(signature.toArray())})));
    }
}
