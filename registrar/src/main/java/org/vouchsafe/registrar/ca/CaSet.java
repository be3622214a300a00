package org.vouchsafe.registrar.ca;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;

/**
 * A snapshot of the domain's own CAs: the issuing CA, and the former CAs, which still sign their CRLs.
 *
 * @param crossCertificates the certificates with which the old and the new root certify each other (RFC 7030 section
 *     4.1.3)
 */
public record CaSet(Credential current, List<Credential> former, List<Cert> crossCertificates) {
    /** The registrar's certificate is moved off a former root this long before that root expires. */
    private static final Duration LAST_DAY = Duration.ofDays(1);

    /** All CAs, starting with the issuing CA. */
    public List<Credential> all() {
        return Stream.concat(Stream.of(current), former.stream()).toList();
    }

    public Optional<Credential> find(CaId id) {
        return all().stream().filter(ca -> CaId.of(ca.certificate()).equals(id)).findFirst();
    }

    /**
     * The CA that issues the registrar's own certificate and agents' certificates. This is a CA under the registrar's
     * present root, because devices that have not renewed yet may trust no other root, and manufacturers have that root
     * on record. If there is no such CA, the CA under the oldest valid root is used.
     */
    public Credential trustedByAll(Optional<Credential> own, Instant now) {
        List<Credential> lasting = all().stream()
                .filter(ca ->
                        ca.chain().stream().allMatch(each -> each.isValidAt(now) && each.isValidAt(now.plus(LAST_DAY))))
                .toList();
        return lasting.stream()
                .filter(ca -> own.filter(present -> shareRoot(ca, present)).isPresent())
                .findFirst()
                .or(() -> lasting.stream()
                        .filter(ca -> !shareRoot(ca, current))
                        .min(Comparator.comparing(ca -> ca.top().notBefore())))
                .orElse(current);
    }

    public List<Cert> certificates(Instant now) {
        Stream<Cert> others =
                Stream.concat(former.stream().flatMap(ca -> ca.chain().stream()), crossCertificates.stream());
        return Stream.concat(current.chain().stream(), others.filter(each -> !now.isAfter(each.notAfter())))
                .distinct()
                .toList();
    }

    public static boolean shareRoot(Credential one, Credential other) {
        return one.top().key().equals(other.top().key());
    }
}
