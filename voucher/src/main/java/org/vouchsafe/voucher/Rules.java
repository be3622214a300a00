package org.vouchsafe.voucher;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Checks the restrictions of each field's type, and the rules that involve several fields. Each error message starts
 * with a field name.
 */
final class Rules {
    /** RFC 8995 section 3.4: these fields are ignored in a request, so even a malformed value is not an error. */
    private static final Set<Leaf<?>> DISREGARDED_IN_REQUESTS =
            Set.of(Leaf.PINNED_DOMAIN_CERT, Leaf.LAST_RENEWAL_DATE, Leaf.DOMAIN_CERT_REVOCATION_CHECKS);

    private final VoucherData data;
    private final List<String> faults = new ArrayList<>();

    private Rules(VoucherData data) {
        this.data = data;
    }

    static boolean disregards(Structure structure, Leaf<?> leaf) {
        return structure == Structure.REQUEST && DISREGARDED_IN_REQUESTS.contains(leaf);
    }

    static List<String> forReading(VoucherData data) {
        Rules rules = new Rules(data);
        Leaf.of(data.structure()).forEach(rules::restriction);
        rules.demand(data.has(Leaf.SERIAL_NUMBER), "serial-number is missing");
        if (data.structure() == Structure.VOUCHER) {
            rules.lifetime();
        } else {
            rules.agentProximity();
        }
        return rules.faults;
    }

    /** Writing also enforces the rules of RFC 8366 that RFC 8366bis dropped, because deployed pledges rely on them. */
    static List<String> forWriting(VoucherData data) {
        Rules rules = new Rules(data);
        rules.faults.addAll(forReading(data));
        rules.demand(!data.has(Leaf.NONCE) || !data.has(Leaf.EXPIRES_ON), "expires-on cannot be combined with a nonce");
        if (data.structure() == Structure.VOUCHER) {
            rules.demand(data.has(Leaf.CREATED_ON), "created-on is missing");
            rules.demand(data.has(Leaf.ASSERTION), "assertion is missing");
            rules.demand(!data.pins().isEmpty(), "pinned-domain-cert is missing, and no key is pinned instead");
        } else {
            DISREGARDED_IN_REQUESTS.forEach(
                    leaf -> rules.demand(!data.has(leaf), leaf + " is not allowed in a request"));
        }
        return rules.faults;
    }

    private <T> void restriction(Leaf<T> leaf) {
        data.get(leaf).flatMap(leaf.type().constraint()).ifPresent(fault -> faults.add(leaf + " " + fault));
    }

    private void lifetime() {
        demand(!data.has(Leaf.LAST_RENEWAL_DATE) || data.has(Leaf.EXPIRES_ON), "last-renewal-date needs expires-on");
        data.get(Leaf.EXPIRES_ON)
                .ifPresent(expiry -> data.get(Leaf.PINNED_DOMAIN_CERT)
                        .ifPresent(pin -> demand(
                                !expiry.instant().isAfter(pin.notAfter()),
                                "expires-on is later than the expiry of pinned-domain-cert, " + pin.notAfter())));
    }

    private void agentProximity() {
        if (data.get(Leaf.ASSERTION).equals(Optional.of(Assertion.AGENT_PROXIMITY))) {
            Leaf<?> needed = data.has(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST)
                    ? Leaf.AGENT_SIGN_CERT
                    : Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT;
            demand(data.has(needed), needed + " is missing, though the assertion is agent-proximity");
        }
    }

    private void demand(boolean holds, String fault) {
        if (!holds) {
            faults.add(fault);
        }
    }
}
