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
 * Finds a certification path through certificates that a stranger supplied. Links are made by signature, never by
 * position or key identifier, and the search is bounded, whatever the certificates are.
 */
public final class PathBuilder {
    /** No envelope may carry more certificates than this. */
    public static final int MAX_CARRIED = 32;

    static final int MAX_LENGTH = 8;
    static final int MAX_SIGNATURE_CHECKS = 48;

    private final Set<Cert> anchors;
    private final Optional<Instant> time;

    private PathBuilder(Collection<Cert> anchors, Optional<Instant> time) {
        this.anchors = new LinkedHashSet<>(anchors);
        this.time = time;
    }

    /** Builds paths of which every certificate, the anchor too, is valid at this time. */
    public static PathBuilder at(Instant time, Collection<Cert> anchors) {
        return new PathBuilder(anchors, Optional.of(time));
    }

    /** For a device without a clock (RFC 8995 section 2.6.1). */
    public static PathBuilder ignoringTime(Collection<Cert> anchors) {
        return new PathBuilder(anchors, Optional.empty());
    }

    /**
     * A path that ends at one of the anchors: the first that it meets. The leaf may be an anchor itself.
     *
     * @throws VerificationException if there is none
     */
    public VerifiedPath toAnchor(Cert leaf, Collection<Cert> carried) {
        return new Search(carried, true).from(leaf);
    }

    /**
     * A path that ends at an anchor, at a self-signed certificate, or where no carried certificate continues it.
     *
     * @throws VerificationException if the certificates that are linked to the leaf break a rule
     */
    public VerifiedPath asFarAsCarried(Cert leaf, Collection<Cert> carried) {
        return new Search(carried, false).from(leaf);
    }

    /** One depth-first search, with its budget. */
    private final class Search {
        private final List<Cert> issuers;
        private final boolean needsAnchor;
        private final List<Cert> path = new ArrayList<>();
        private int signatureChecks;
        private @Nullable String firstFault;

        Search(Collection<Cert> carried, boolean needsAnchor) {
            this.needsAnchor = needsAnchor;
            // Anchors, then roots, come first, so that a cross-certificate is no way past either.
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
                note(top + " leads to no trusted CA: its issuer, "
                        + SafeText.quoted(top.issuer().toString()) + ", " + whyUnlinked(top));
            }
            return !needsAnchor && !linked;
        }

        /**
         * A CA's signature on itself vouches for nothing, so is not checked. An end entity may be its CA's namesake.
         */
        private boolean isRoot(Cert top) {
            return top.isSelfIssued() && (top.isCa() || links(top, top));
        }

        private boolean links(Cert below, Cert issuer) {
            if (!below.issuer().equals(issuer.subject())) {
                return false;
            }
            // The budget is for what the stranger chose. Any number of anchors may share a default name.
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
            boolean namesake = issuers.stream()
                    .anyMatch(each -> !path.contains(each) && each.subject().equals(top.issuer()));
            return namesake ? "has a namesake here whose key did not sign it" : "is not trusted";
        }

        private void note(String fault) {
            if (firstFault == null) {
                firstFault = fault;
            }
        }
    }
}
