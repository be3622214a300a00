package org.vouchsafe.masa.keys;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;

/** What others need in order to trust this MASA. */
public record TrustAnchors(List<Cert> forVouchers, List<Cert> forTls, String logKey) {
    /**
     * A key that is under none of the folder's roots was given to the MASA, and the top of its chain stands in for one.
     *
     * @param signers the chain of each key that signs vouchers
     */
    public static TrustAnchors of(Roots roots, List<List<Cert>> signers, List<Cert> tls, String logKey) {
        return new TrustAnchors(
                signers.stream()
                        .flatMap(chain -> above(chain, roots.voucherAnchors(chain)))
                        .distinct()
                        .toList(),
                above(tls, roots.all()).toList(),
                logKey);
    }

    private static Stream<Cert> above(List<Cert> chain, List<Cert> roots) {
        List<Cert> covering =
                roots.stream().filter(root -> Roots.cover(List.of(root), chain)).toList();
        return covering.isEmpty() ? Stream.of(chain.get(chain.size() - 1)) : covering.stream();
    }
}
