package org.vouchsafe.pledge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.edec.EdECObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The key type and signature algorithm that a server requires in a CSR (RFC 7030 section 4.5.2). As RFC 8951 section 4
 * specifies, unknown attributes are skipped, and the server decides whether to accept the resulting CSR.
 */
final class CsrAttributes {
    private static final int LEAST_RSA_BITS = 2048;
    private static final int MOST_RSA_BITS = 8192;
    private static final Map<ASN1ObjectIdentifier, KeyType> CURVES = Map.of(
            SECObjectIdentifiers.secp256r1, KeyType.P256,
            SECObjectIdentifiers.secp384r1, KeyType.P384,
            SECObjectIdentifiers.secp521r1, KeyType.P521,
            EdECObjectIdentifiers.id_Ed25519, KeyType.ED25519);

    private final List<KeyType> keys = new ArrayList<>();
    private final List<Integer> rsaSizes = new ArrayList<>();
    private final List<SignatureAlgorithm> signatures = new ArrayList<>();
    private boolean anyCurve;

    private CsrAttributes() {}

    /**
     * Empty input means no requirements. Throws a {@link MalformedException} for other input that is not a CsrAttrs.
     */
    static CsrAttributes read(Bytes der) {
        CsrAttributes asked = new CsrAttributes();
        if (der.length() == 0) {
            return asked;
        }
        return Der.read(der, "a list of CSR attributes", value -> {
            for (ASN1Encodable item : ASN1Sequence.getInstance(value)) {
                if (item instanceof ASN1ObjectIdentifier oid) {
                    asked.note(oid, List.of());
                } else {
                    Attribute attribute = Attribute.getInstance(item);
                    asked.note(attribute.getAttrType(), List.of(attribute.getAttributeValues()));
                }
            }
            return asked;
        });
    }

    /**
     * Generates a key of the device's usual type if the server allows it, and otherwise of the first type that the
     * server lists.
     */
    SigningKey newKey(KeyType usual) {
        KeyType type = typeFor(usual);
        return type == KeyType.RSA && !rsaSizes.isEmpty()
                ? SigningKey.generateRsa(rsaSizes.get(0))
                : SigningKey.generate(type);
    }

    SignatureAlgorithm algorithmFor(SigningKey key) {
        return signatures.contains(key.algorithm())
                ? key.algorithm()
                : signatureFor(key.algorithm().keyType()).orElse(key.algorithm());
    }

    private KeyType typeFor(KeyType usual) {
        List<KeyType> allowed = keys;
        if (anyCurve && keys.stream().noneMatch(type -> type.family().equals(KeyType.P256.family()))) {
            allowed = Stream.concat(keys.stream(), Stream.of(KeyType.P256, KeyType.P384, KeyType.P521))
                    .toList();
        }
        if (!allowed.isEmpty()) {
            return allowed.contains(usual) ? usual : allowed.get(0);
        }
        return signatures.isEmpty() || signatureFor(usual).isPresent()
                ? usual
                : signatures.get(0).keyType();
    }

    private Optional<SignatureAlgorithm> signatureFor(KeyType type) {
        return signatures.stream()
                .filter(each -> each.keyType().family().equals(type.family()))
                .findFirst();
    }

    private void note(ASN1ObjectIdentifier type, List<ASN1Encodable> values) {
        if (type.equals(X9ObjectIdentifiers.id_ecPublicKey)) {
            anyCurve |= values.isEmpty();
            values.stream().filter(CURVES::containsKey).map(CURVES::get).forEach(keys::add);
        } else if (type.equals(PKCSObjectIdentifiers.rsaEncryption)) {
            values.stream().flatMap(CsrAttributes::rsaSize).forEach(rsaSizes::add);
            if (values.isEmpty() || !rsaSizes.isEmpty()) {
                keys.add(KeyType.RSA);
            }
        } else if (CURVES.containsKey(type)) {
            keys.add(CURVES.get(type));
        } else {
            SignatureAlgorithm.of(new AlgorithmIdentifier(type)).ifPresent(signatures::add);
        }
    }

    private static Stream<Integer> rsaSize(ASN1Encodable value) {
        return value instanceof ASN1Integer size && size.getValue().bitLength() < Integer.SIZE
                ? Stream.of(size.intValueExact())
                        .filter(bits -> bits >= LEAST_RSA_BITS && bits <= MOST_RSA_BITS && bits % Byte.SIZE == 0)
                : Stream.empty();
    }
}
