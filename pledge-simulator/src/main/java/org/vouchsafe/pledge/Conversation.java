package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.pledge.Link.Call;
import org.vouchsafe.pledge.Link.Reply;
import org.vouchsafe.pledge.OnboardingException.Stage;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.StatusReport;

/** A pledge's requests to one server, retried when the server defers them. Every failure identifies its stage. */
final class Conversation implements AutoCloseable {
    /** RFC 8995 section 5.6: a server cannot make a pledge wait longer than this at a time. */
    static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

    private static final Duration FIRST_WAIT = Duration.ofSeconds(1);

    private final Profile profile;
    private final URI address;
    private final Format format;
    private final Link link;
    private List<Cert> accepted;
    private Consumer<List<Cert>> trust;

    Conversation(Profile profile, URI address, Credential own) {
        this.profile = profile;
        this.address = address;
        format = profile.formatFor(String.valueOf(address.getScheme()));
        if (profile.enrollment() == Pledge.EnrollmentProtocol.CMP
                && String.valueOf(address.getScheme()).startsWith("coap")) {
            throw new OnboardingException(Stage.CONNECTING, "CMP needs an https:// URL");
        }
        link = during(Stage.CONNECTING, () -> Link.open(address, own, format));
        accepted = link.serverChain();
        // There is no trust anchor yet, so only the chain's internal consistency can be checked.
        trust = chain -> profile.pathsTo(List.of()).asFarAsCarried(chain.get(0), chain);
        try {
            during(Stage.CONNECTING, () -> {
                trust.accept(accepted);
                return true;
            });
        } catch (OnboardingException e) {
            link.close();
            throw e;
        }
        profile.observer()
                .step("connected to " + SafeText.of(address.getAuthority()) + " as " + own.certificate()
                        + "; the server presented " + chain().get(0));
    }

    /** Runs a step, and converts its errors to an {@link OnboardingException} for this stage. */
    static <T> T during(Stage stage, Supplier<T> step) {
        try {
            return step.get();
        } catch (UncheckedIOException | MalformedException | VerificationException e) {
            throw new OnboardingException(stage, requireNonNull(e.getMessage()));
        }
    }

    static Bytes bodyOf(Stage stage, Reply reply) {
        if (!reply.isSuccess()) {
            throw new OnboardingException(stage, reply.status(), reply.describe());
        }
        return reply.body();
    }

    URI address() {
        return address;
    }

    Format format() {
        return format;
    }

    boolean isConstrained() {
        return link instanceof CoapsLink;
    }

    List<Cert> chain() {
        return accepted;
    }

    /**
     * Sets the check for any other server that responds at this address from now on. Behind a load balancer, each
     * connection may reach a different node with its own certificate.
     *
     * @param check throws a {@link VerificationException} for the chain of a server that must not be sent any request
     */
    void trustOnly(Consumer<List<Cert>> check) {
        trust = check;
    }

    /** Like {@link #trustOnly}, but servers that were trusted so far remain trusted. */
    void trustAlso(Consumer<List<Cert>> check) {
        Consumer<List<Cert>> before = trust;
        trust = chain -> {
            try {
                before.accept(chain);
            } catch (VerificationException notAsBefore) {
                check.accept(chain);
            }
        };
    }

    /** Throws a {@link VerificationException} unless a message's signer is the server, or would be trusted as one. */
    void requireTrusted(Cert signer, List<Cert> carried) {
        if (!signer.equals(accepted.get(0))) {
            trust.accept(Stream.concat(Stream.of(signer), carried.stream())
                    .distinct()
                    .toList());
        }
    }

    /**
     * Opens a new connection to the same address, with the same trust check. The server is checked on the first call.
     */
    Conversation reconnectAs(Credential own) {
        Conversation anew = new Conversation(profile, address, own);
        anew.accepted = accepted;
        anew.trust = trust;
        return anew;
    }

    boolean hasOrigin(URI other) {
        return address.getScheme().equals(other.getScheme())
                && address.getRawAuthority().equalsIgnoreCase(other.getRawAuthority());
    }

    /** Repeats the identical request while the server defers it, until the pledge's maximum wait is over. */
    Reply ask(Stage stage, Call call, Bytes body) {
        return ask(stage, call, () -> body);
    }

    /** Like the method above, for a request that depends on {@link #chain}, which may change between attempts. */
    Reply ask(Stage stage, Call call, Supplier<Bytes> body) {
        Duration waited = Duration.ZERO;
        while (true) {
            Reply reply = during(stage, () -> send(call, body));
            boolean deferred = reply.status() == 202
                    || (reply.retryAfter().isPresent() && Set.of(401, 429, 503).contains(reply.status()));
            Duration asked =
                    Collections.max(List.of(FIRST_WAIT, reply.retryAfter().orElse(waited)));
            Duration wait = Collections.min(
                    List.of(asked, LONGEST_WAIT, profile.patience().minus(waited)));
            if (!deferred || wait.isZero()) {
                return reply;
            }
            profile.observer().step(reply.describe() + "; asking again in " + wait.toSeconds() + " s");
            pause(stage, wait);
            waited = waited.plus(wait);
        }
    }

    /** A registrar may answer 404 to telemetry (RFC 8995 section 5.7). */
    void reportSuccess(Call call) {
        Reply reply = ask(Stage.REPORTING, call, StatusReport.success().encode(format.encoding()));
        if (reply.status() != 404) {
            bodyOf(Stage.REPORTING, reply);
        }
    }

    /** The attempt has failed already, so it no longer matters whether the report arrives. */
    void reportFailure(Call call, String reason) {
        try {
            send(call, () -> StatusReport.failure(reason).encode(format.encoding()));
        } catch (UncheckedIOException | MalformedException | VerificationException e) {
            profile.observer().step("could not report the failure: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        link.close();
    }

    private Reply send(Call call, Supplier<Bytes> body) {
        link.reopen();
        List<Cert> shown = link.serverChain();
        if (!shown.equals(accepted)) {
            try {
                trust.accept(shown);
            } catch (VerificationException e) {
                throw new VerificationException(
                        "the server's certificates changed to ones that are not trusted: " + e.getMessage());
            }
            accepted = shown;
            profile.observer().step("a different server is now responding, with the certificate " + shown.get(0));
        }
        return link.call(call, body.get());
    }

    static void pause(Stage stage, Duration wait) {
        try {
            Thread.sleep(wait.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OnboardingException(stage, "interrupted while waiting");
        }
    }
}
