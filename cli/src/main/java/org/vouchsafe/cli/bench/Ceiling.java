package org.vouchsafe.cli.bench;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The highest request rate that any MASA could reach on this machine: cores / (3 P-256 verifications + 1 signature),
 * with no parsing, TLS or disk.
 */
final class Ceiling {
    private static final int KEYS = 2000;
    private static final int PASSES = 5;

    private Ceiling() {}

    /** Measures on one core, with a new key for each verification, and takes the best of several passes. */
    static double perSecond() {
        Bytes message = Bytes.random(128);
        List<SigningKey> keys = Stream.generate(() -> SigningKey.generate(KeyType.P256))
                .limit(KEYS)
                .toList();
        double signing = Double.MAX_VALUE;
        double verifying = Double.MAX_VALUE;
        for (int pass = 0; pass < PASSES; pass++) {
            long start = System.nanoTime();
            List<Bytes> signatures = keys.stream().map(key -> key.sign(message)).toList();
            signing = Math.min(signing, (System.nanoTime() - start) / (double) KEYS);
            List<VerifyingKey> unused = keys.stream()
                    .map(key -> VerifyingKey.parse(key.publicKey().spki()))
                    .toList();
            start = System.nanoTime();
            for (int i = 0; i < KEYS; i++) {
                if (!unused.get(i).verifies(SignatureAlgorithm.ES256, message, signatures.get(i))) {
                    throw new IllegalStateException("a good signature did not verify");
                }
            }
            verifying = Math.min(verifying, (System.nanoTime() - start) / (double) KEYS);
        }
        return Runtime.getRuntime().availableProcessors() * 1e9 / (3 * verifying + signing);
    }
}
