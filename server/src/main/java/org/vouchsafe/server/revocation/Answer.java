package org.vouchsafe.server.revocation;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** The CRLs or OCSP response from a URL, after they are verified to come from the CA. */
sealed interface Answer {
    /**
     * The time after which it no longer shows that a certificate is good. A certificate that it revokes stays revoked.
     */
    Instant until();

    /** About how much heap it takes. */
    long bytes();

    /** Whether this is older than the cached answer, so that accepting it would let a replay undo a revocation. */
    boolean isOlderThan(Answer held, Instant now);

    void addTo(Evidence evidence, Instant now);

    static Instant endOf(Crl crl) {
        return crl.nextUpdate().orElse(crl.thisUpdate().plus(Duration.ofDays(7)));
    }

    record Lists(List<Crl> crls) implements Answer {
        private static final int MAX_LISTS = 16;
        private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);
        private static final int BYTES_PER_ENTRY = Long.BYTES;
        private static final int BYTES_PER_BYTE_OF_NAME = 32;

        /** Synchronized, because parsing a CRL holds several copies of it in memory. */
        static synchronized Lists signedBy(Cert issuer, Bytes encoded) {
            List<Crl> all = Crl.readAll(encoded);
            if (all.size() > MAX_LISTS) {
                throw new MalformedException("its CRL distribution point returned more than " + MAX_LISTS + " CRLs");
            }
            List<Crl> signed =
                    all.stream().filter(crl -> crl.isSignedBy(issuer)).toList();
            if (signed.isEmpty()) {
                throw new MalformedException("its CRL is not signed by its CA");
            }
            return new Lists(signed);
        }

        @Override
        public Instant until() {
            return Collections.max(crls.stream().map(Answer::endOf).toList());
        }

        @Override
        public long bytes() {
            return crls.stream()
                    .mapToLong(crl -> crl.length()
                            + (long) BYTES_PER_ENTRY * crl.size()
                            + (long) BYTES_PER_BYTE_OF_NAME * crl.issuer().der().length()
                            + crl.authorityKeyId().map(Bytes::length).orElse(0))
                    .sum();
        }

        /** A CRL that was dated in the future by mistake must not cause later CRLs to be rejected. */
        @Override
        public boolean isOlderThan(Answer held, Instant now) {
            return held instanceof Lists other
                    && made().isBefore(other.made())
                    && other.made().isBefore(now.plus(CLOCK_SKEW));
        }

        @Override
        public void addTo(Evidence evidence, Instant now) {
            crls.forEach(crl -> evidence.add(crl, now));
        }

        private Instant made() {
            return Collections.max(crls.stream().map(Crl::thisUpdate).toList());
        }
    }

    record Response(Ocsp.Status status) implements Answer {
        @Override
        public Instant until() {
            return status.until();
        }

        @Override
        public long bytes() {
            return 0;
        }

        /**
         * An old "on hold" response must not replace a revocation either. Otherwise the "good" response issued between
         * the two could be replayed next.
         */
        @Override
        public boolean isOlderThan(Answer held, Instant now) {
            return held instanceof Response other
                    && other.status.revoked()
                    && (status.revoked() ? until().isBefore(other.until()) : !until().isAfter(other.until()));
        }

        @Override
        public void addTo(Evidence evidence, Instant now) {
            if (status.revoked()) {
                evidence.addRevoked();
            } else if (now.isBefore(until())) {
                evidence.addGood();
            }
        }
    }
}
