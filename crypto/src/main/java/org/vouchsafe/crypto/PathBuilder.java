package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Builds a certification path from untrusted certificates. Certificates are linked by verifying signatures, never by
 * their order or key identifiers. The amount of work is limited for any input.
 */
public final class PathBuilder {
    /** The maximum number of certificates in a signed message. */
    public static final int MAX_CARRIED = 32;

    static final int MAX_LENGTH = 8;
    static final int MAX_SIGNATURE_CHECKS = 48;

    private final Set<Cert> anchors;
    private final Optional<Instant> time;

    private PathBuilder(Collection<Cert> anchors, Optional<Instant> time) {
        this.anchors = new LinkedHashSet<>(anchors);
        this.time = time;
    }

    /** Builds paths in which every certificate, including the trust anchor, is valid at this time. */
    public static PathBuilder at(Instant time, Collection<Cert> anchors) {
        return new PathBuilder(anchors, Optional.of(time));
    }

    /** Builds paths without checking validity dates, for a device without a clock (RFC 8995 section 2.6.1). */
    public static PathBuilder ignoringTime(Collection<Cert> anchors) {
        return new PathBuilder(anchors, Optional.empty());
    }

    /**
     * Builds a path from the leaf certificate to the first trust anchor that it reaches. The leaf may itself be a trust
     * anchor.
     *
     * @throws VerificationException if there is no valid path
     */
    public VerifiedPath toAnchor(Cert leaf, Collection<Cert> carried) {
        return new Search(carried, true).from(leaf);
    }

    /**
     * Builds a path as far as the certificates allow. It ends at a trust anchor, at a self-signed certificate, or at a
     * certificate whose issuer is not in {@code carried}.
     *
     * @throws VerificationException if the certificates that chain to the leaf fail path validation
     */
    public VerifiedPath asFarAsCarried(Cert leaf, Collection<Cert> carried) {
        return new Search(carried, false).from(leaf);
    }

    /** One depth-first search, with its count of signature checks. */
    private final class Search {
        private final List<Cert> issuers;
        private final boolean needsAnchor;
        private final List<Cert> path = new ArrayList<>();
        private int signatureChecks;
        private @Nullable String firstFault;

        Search(Collection<Cert> carried, boolean needsAnchor) {
            this.needsAnchor = needsAnchor;
            // Trust anchors are tried first and roots second, so that a cross-certificate cannot lead past either.
            Stream<Cert> others = carried.stream().sorted(Comparator.comparing(each -> !each.isSelfIssued()));
            issuers = Stream.concat(anchors.stream(), others).distinct().toList();
        }

        VerifiedPath from(Cert leaf) {
            if (!extendWith(leaf)) {
                throw new VerificationException(requireNonNull(firstFault));
            }
            return new VerifiedPath(path, anchors.contains(path.get(path.size() - 1)));
        }

        private boolean extendWith(Cert next) {
            path.add(next);
            Optional<String> fault = path.size() > MAX_LENGTH
                    ? Optional.of("the chain has more than " + MAX_LENGTH + " certificates")
                    : PathRules.faultOfTop(path, time, anchors.contains(next));
            fault.ifPresent(this::note);
            if (fault.isEmpty() && isCompleteAbove(next)) {
                return true;
            }
            path.remove(path.size() - 1);
            return false;
        }

        private boolean isCompleteAbove(Cert top) {
            if (anchors.contains(top) || (!needsAnchor && isRoot(top))) {
                return true;
            }
            boolean linked = false;
            for (Cert issuer : issuers) {
                if (!path.contains(issuer) && links(top, issuer)) {
                    linked = true;
                    if (extendWith(issuer)) {
                        return true;
                    }
                }
            }
            if (needsAnchor && !linked) {
                note(top + " does not chain to a trusted CA: its issuer, "
                        + SafeText.quoted(top.issuer().toString()) + ", " + whyUnlinked(top));
            }
            return !needsAnchor && !linked;
        }

        /**
         * A CA's self-signature proves nothing, so it is not checked. An end entity's is, because it may merely have
         * the same name as its CA.
         */
        private boolean isRoot(Cert top) {
            return top.isSelfIssued() && (top.isCa() || links(top, top));
        }

        private boolean links(Cert below, Cert issuer) {
            if (!below.issuer().equals(issuer.subject())) {
                return false;
            }
            // Only the peer's certificates count towards the limit. Any number of trust anchors may share a default
            // name.
            if (!anchors.contains(issuer) && ++signatureChecks > MAX_SIGNATURE_CHECKS) {
                throw new VerificationException(
                        "no certification path was found within " + MAX_SIGNATURE_CHECKS + " signature checks");
            }
            return below.isSignedBy(issuer);
        }

        private String whyUnlinked(Cert top) {
            Optional<String> refused = top.refusedAlgorithm();
            if (refused.isPresent() && !(top.isCa() && top.isSelfIssued())) {
                return "signed it with " + refused.get()
                        + (top.isCa()
                                ? ". Trust " + top + " directly, or have it issued again with SHA-256"
                                : ". Have it issued again with SHA-256");
            }
            boolean sameName = issuers.stream()
                    .anyMatch(each -> !path.contains(each) && each.subject().equals(top.issuer()));
            return sameName ? "has the same name as a known certificate whose key did not sign it" : "is not trusted";
        }

        private void note(String fault) {
            if (firstFault == null) {
                firstFault = fault;
            }
        }
    }
}
