package org.vouchsafe.sztp;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;

/** The kinds of key that a CSR may be for, by their AlgorithmIdentifiers (RFC 5480, RFC 8410 and RFC 3279). */
public final class KeyAlgorithms {
    /** In the order in which they are preferred. */
    public static final List<KeyType> ALL =
            List.of(KeyType.P256, KeyType.P384, KeyType.P521, KeyType.ED25519, KeyType.RSA);

    private static final String RSA_WITHOUT_PARAMETERS = "300b06092a864886f70d010101";

    private KeyAlgorithms() {}

    public static Bytes identifierOf(KeyType type) {
        return Bytes.fromHex(
                switch (type) {
                    case P256 -> "301306072a8648ce3d020106082a8648ce3d030107";
                    case P384 -> "301006072a8648ce3d020106052b81040022";
                    case P521 -> "301006072a8648ce3d020106052b81040023";
                    case ED25519 -> "300506032b6570";
                    case RSA -> "300d06092a864886f70d0101010500";
                    case ML_DSA_44, ML_DSA_65, ML_DSA_87 ->
                        throw new IllegalArgumentException("an LDevID cannot have an " + type + " key");
                });
    }

    public static Optional<KeyType> typeOf(Bytes identifier) {
        return identifier.hex().equals(RSA_WITHOUT_PARAMETERS)
                ? Optional.of(KeyType.RSA)
                : ALL.stream()
                        .filter(type -> identifierOf(type).equals(identifier))
                        .findFirst();
    }
}
