package org.vouchsafe.pledge;

import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.ServerNames;
import org.vouchsafe.pledge.OnboardingException.Stage;

/** Which redirects one attempt follows: by RFC 8995 section 5.6, or from a cloud registrar by BRSKI Cloud section 3.3.1. */
final class Redirects {
    private static final int MOST = 5;
    private static final int MOST_FROM_CLOUD = 50;

    private final Profile profile;
    private final List<Cert> cloudAnchors;
    private final Set<String> visited = new HashSet<>();
    private boolean leftOrigin;
    private int count;

    /** {@code cloudAnchors} is empty unless the attempt starts at a cloud registrar. */
    Redirects(Profile profile, List<Cert> cloudAnchors) {
        this.profile = profile;
        this.cloudAnchors = cloudAnchors;
    }

    boolean isCloud() {
        return !cloudAnchors.isEmpty();
    }

    /**
     * Throws a {@link VerificationException} unless the server's certificate chains to the built-in trust anchors and
     * matches its host name.
     */
    void requireKnown(URI address, List<Cert> chain) {
        Cert leaf = profile.pathsTo(cloudAnchors).toAnchor(chain.get(0), chain).leaf();
        if (!ServerNames.fits(leaf, address)) {
            throw new VerificationException(leaf + " is not for " + SafeText.quoted(address.getHost()));
        }
    }

    /** Throws an {@link OnboardingException} unless this redirect may be followed. */
    void allow(Conversation from, int status, URI to) {
        if (++count > (isCloud() ? MOST_FROM_CLOUD : MOST)) {
            throw refusal("more than " + (count - 1) + " redirects");
        }
        if (!"https".equals(to.getScheme())) {
            throw refusal(SafeText.quoted(to.toString()) + " is not an https:// URL");
        }
        visited.add(placeOf(from.address()));
        if (isCloud() && visited.contains(placeOf(to))) {
            throw refusal("a redirect leads back to " + SafeText.quoted(to.toString()));
        }
        if (isCloud() && status == 307) {
            try {
                requireKnown(from.address(), from.chain());
            } catch (VerificationException e) {
                throw refusal("a 307 from a server that is trusted only provisionally is not followed");
            }
        } else if (!from.hasOrigin(to)) {
            if (leftOrigin) {
                throw refusal("a second redirect to another origin is not followed");
            }
            leftOrigin = true;
        }
    }

    private static String placeOf(URI url) {
        return (url.getHost() + ":" + (url.getPort() < 0 ? 443 : url.getPort())).toLowerCase(Locale.ROOT)
                + Objects.toString(url.getRawPath(), "").replaceFirst("/\\.well-known/.*|/$", "");
    }

    private static OnboardingException refusal(String reason) {
        return new OnboardingException(Stage.REQUESTING_VOUCHER, reason);
    }
}
