package org.vouchsafe.registrar.upstream;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.RevocationQueue;

/** Forwards revocations to the upstream CA, retrying each until the CA accepts it or the certificate expires. */
final class RevocationRelay {
    private static final Logger LOG = LoggerFactory.getLogger(RevocationRelay.class);

    /** Limits a round, because shutdown waits for the round in progress. */
    private static final Duration LONGEST_ROUND = Duration.ofSeconds(5);

    private final RevocationQueue queue;
    private final CaClient client;
    private final Set<CaId> cas;
    private final UpstreamWatch watch;

    RevocationRelay(RevocationQueue queue, CaClient client, List<Cert> cas, UpstreamWatch watch) {
        this.queue = queue;
        this.client = client;
        this.cas = Set.copyOf(cas.stream().map(CaId::of).toList());
        this.watch = watch;
    }

    /** Runs one round, which stops as soon as the CA is unreachable. */
    void passOn() {
        long start = System.nanoTime();
        for (IssuedCertificate certificate : queue.due()) {
            if (System.nanoTime() - start > LONGEST_ROUND.toNanos()) {
                return;
            }
            try {
                if (queue.claim(certificate)) {
                    passOn(certificate);
                }
            } catch (UpstreamException e) {
                LOG.warn("cannot forward the revocation of {} yet: {}", certificate, e.reason());
                watch.notRevoked(certificate, e);
                if (e.outcome() == UpstreamException.Outcome.UNAVAILABLE) {
                    return;
                }
            }
        }
        if (queue.size() == 0) {
            watch.allRevoked();
        }
    }

    private void passOn(IssuedCertificate certificate) {
        RevocationReason reason = certificate.revoked().orElseThrow().reason();
        if (cas.contains(certificate.ca()) && client.revoke(certificate.certificate(), reason)) {
            LOG.info("the upstream CA has revoked {}", certificate);
        } else {
            LOG.warn("{} is revoked only at this registrar: the revocation cannot be forwarded to its CA", certificate);
            // Routine renewals supersede certificates all the time.
            if (reason != RevocationReason.SUPERSEDED) {
                watch.cannotRevoke(certificate);
            }
        }
        queue.done(certificate);
    }
}
