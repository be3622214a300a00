package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;

/** The IDevID CAs that are or were trusted, and which of them issued which. */
final class CaTree {
    private final List<Cert> all;

    CaTree(Collection<Cert> cas) {
        all = cas.stream().distinct().toList();
    }

    List<Cert> all() {
        return all;
    }

    Optional<Cert> withKeyId(Bytes keyId) {
        return all.stream().filter(ca -> ca.key().keyId().equals(keyId)).findFirst();
    }

    /** The certificate, then its issuers as far as they are known. */
    List<Cert> ancestry(Cert certificate) {
        List<Cert> line = new ArrayList<>(List.of(certificate));
        for (int i = 0; i < line.size(); i++) {
            for (Cert ca : all) {
                if (!line.contains(ca)
                        && (line.get(i).isSignedBy(ca) || line.get(i).key().equals(ca.key()))) {
                    line.add(ca);
                }
            }
        }
        return line;
    }

    /** False only if the known certificates show that {@code lower} is neither {@code upper} nor below it. */
    boolean mayBeUnder(Cert lower, Cert upper) {
        List<Cert> line = ancestry(lower);
        if (line.stream().anyMatch(each -> each.key().equals(upper.key()))) {
            return true;
        }
        Cert top = line.get(line.size() - 1);
        if (top.isSelfIssued()) {
            return false;
        }
        // The top certificate's issuer is unknown. It could be any CA, except one with the same issuer or below such a
        // CA.
        return ancestry(upper).stream()
                .noneMatch(each -> !each.isSelfIssued() && each.issuer().equals(top.issuer()));
    }
}
