package org.vouchsafe.masa.keys;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;

/**
 * What others need in order to trust this MASA.
 *
 * @param forVouchers each trust anchor for vouchers, with the products whose vouchers are signed under it
 */
public record TrustAnchors(Map<Cert, List<String>> forVouchers, List<Cert> forTls, String logKey) {
    /**
     * A key that is under none of the data directory's roots was supplied by the operator, so the top of its chain is
     * used as its trust anchor.
     *
     * @param signers by product, the chain of the key that signs its vouchers
     */
    public static TrustAnchors of(Roots roots, Map<String, List<Cert>> signers, List<Cert> tls, String logKey) {
        Map<Cert, List<String>> forVouchers = new LinkedHashMap<>();
        signers.forEach((product, chain) -> above(chain, roots.voucherAnchors(chain))
                .forEach(anchor -> forVouchers
                        .computeIfAbsent(anchor, absent -> new ArrayList<>())
                        .add(product)));
        return new TrustAnchors(forVouchers, above(tls, roots.all()).toList(), logKey);
    }

    private static Stream<Cert> above(List<Cert> chain, List<Cert> roots) {
        List<Cert> covering =
                roots.stream().filter(root -> Roots.cover(List.of(root), chain)).toList();
        return covering.isEmpty() ? Stream.of(chain.get(chain.size() - 1)) : covering.stream();
    }
}
