package org.vouchsafe.server.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.api.OwnersOnly;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.RateLimit;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.sso.Attempt;
import org.vouchsafe.server.sso.SingleSignOn;

/** The ways into the console and out of it: by a token, or by single sign-on. Each sign-in is logged, whether it works or not. */
@Path("/console")
public final class SignIn {
    /** Where an identity provider sends people back. */
    public static final String CALLBACK = Console.ROOT + "callback";

    private static final Logger LOG = LoggerFactory.getLogger(SignIn.class);
    private static final int FORM_BYTES = 8192;
    private static final int TRIES_AT_ONCE = 20;
    private static final double TRIES_A_SECOND = 0.1;

    private final Console console;
    private final Sessions sessions;
    private final Optional<SingleSignOn> singleSignOn;
    private final Supplier<URI> adminUrl;
    private final Supplier<URI> publicUrl;
    private final Cookie visitor;
    private final Cookie attempts;
    private final RateLimit tries = new RateLimit(TRIES_A_SECOND, TRIES_AT_ONCE, System::nanoTime);

    /** The URLs are those at which browsers reach the listeners. */
    public SignIn(
            Console console, Optional<SingleSignOn> singleSignOn, Supplier<URI> adminUrl, Supplier<URI> publicUrl) {
        this.console = console;
        this.singleSignOn = singleSignOn;
        this.adminUrl = adminUrl;
        this.publicUrl = publicUrl;
        sessions = console.sessions();
        visitor = Cookie.strict(console.server(), "visitor", Sessions.LIFETIME);
        attempts = Cookie.lax(console.server(), "sso", Duration.ofMinutes(15));
    }

    @GET
    @Path("sign-in")
    public Response form(@Context ContainerRequestContext context) {
        return page(context, nextIn(queryOf(context)), Optional.empty(), false);
    }

    @POST
    @Path("sign-in")
    public Response withToken(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        Destination next = nextIn(queryOf(context));
        try {
            Form form = Console.formOf(
                    request,
                    FORM_BYTES,
                    visitor.in(request).orElseGet(() -> Bytes.random(32).hex()));
            // Count the attempt only after the CSRF check, so that another site cannot use up a visitor's attempts.
            tries.take(request.client());
            String token = form.texts().getOrDefault("token", "").strip();
            Caller holder = sessions.holderOfToken(token);
            OwnersOnly.require(context, holder);
            return admitted(request, holder, sessions.open(token), Frame.redirect(next.address()));
        } catch (HttpError refused) {
            logRefusal(request, "with a token", refused);
            return page(context, next, Optional.of(refused), false);
        }
    }

    /**
     * Reached by a link rather than a form, because the Content-Security-Policy does not let a form lead to another
     * site.
     */
    @GET
    @Path("sso")
    public Response toProvider(@Context ContainerRequestContext context) {
        SingleSignOn provider = provider();
        Map<String, String> query = queryOf(context);
        Destination next = nextIn(query);
        Attempt attempt = Attempt.begin(addressOf(context, CALLBACK));
        try {
            return attempts.set(
                    Frame.redirect(provider.begin(attempt, query.containsKey("anew"))),
                    attempt.secret() + "." + Bytes.utf8(next.address()).base64Url());
        } catch (HttpError refused) {
            logRefusal(Incoming.of(context), "by single sign-on", refused);
            return page(context, next, Optional.of(refused), false);
        }
    }

    @GET
    @Path("callback")
    public Response fromProvider(@Context ContainerRequestContext context) {
        SingleSignOn provider = provider();
        Incoming request = Incoming.of(context);
        Map<String, String> answer = queryOf(context);
        String[] kept = attempts.in(request).orElse("").split("\\.", -1);
        Attempt attempt = new Attempt(kept[0], addressOf(context, CALLBACK));
        if (kept.length != 2 || !attempt.expects(answer.getOrDefault("state", ""))) {
            HttpError foreign =
                    new HttpError(403, "this sign-in has expired, or was started in another tab or browser. Try again");
            logRefusal(request, "by single sign-on", foreign);
            return page(context, Destination.HOME, Optional.of(foreign), false);
        }
        Destination next =
                console.destination(new String(Bytes.fromBase64(kept[1]).toArray(), UTF_8));
        try {
            tries.take(request.client());
            SingleSignOn.Person person = provider.finish(attempt, answer);
            OwnersOnly.require(context, person.caller());
            return attempts.clear(admitted(request, person.caller(), sessions.open(person), onwardTo(request, next)));
        } catch (HttpError refused) {
            logRefusal(request, "by single sign-on", refused);
            return attempts.clear(page(context, next, Optional.of(refused), refused.status() == 403));
        }
    }

    @POST
    @Path("sign-out")
    public Response signOut(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        Optional<String> secret = console.cookie().in(request);
        if (secret.isEmpty()) {
            return Frame.redirect("sign-in");
        }
        Console.formOf(request, FORM_BYTES, secret.get());
        sessions.holderOf(secret.get()).ifPresent(caller -> LOG.info("{} signed out", caller.name()));
        sessions.close(secret.get());
        return console.cookie().clear(Frame.redirect("sign-in"));
    }

    private Response admitted(Incoming request, Caller caller, String session, Response reply) {
        LOG.info(
                "{} signed in from {} with the role {}{}",
                caller.name(),
                request.clientAddress(),
                Values.word(caller.role()),
                caller.owner().map(owner -> " for " + owner).orElse(""));
        return console.cookie().set(reply, session);
    }

    /** Rate-limited attempts are not logged, so that they cannot flood the log. */
    private static void logRefusal(Incoming request, String way, HttpError refused) {
        if (refused.status() != 429) {
            LOG.warn("a sign-in {} from {} failed: {}", way, request.clientAddress(), SafeText.of(refused.reason()));
        }
    }

    /**
     * The browser would treat a redirect as part of the provider's cross-site navigation, and would not send a
     * SameSite=Strict cookie. So we serve a page of our own that forwards the browser.
     */
    private Response onwardTo(Incoming request, Destination next) {
        return Response.fromResponse(console.frame(request, new JsonBuilder())
                        .page(200, "signed-in", "Signed in", new JsonBuilder().put("next", next.address())))
                .header("Refresh", "0; url=" + Console.ROOT + next.address())
                .build();
    }

    /**
     * The sign-in page. If an account was refused, {@code anew} makes the provider ask for credentials again, because
     * it would otherwise return the same account.
     */
    private Response page(
            ContainerRequestContext context, Destination next, Optional<HttpError> refusal, boolean anew) {
        Incoming request = Incoming.of(context);
        String secret = visitor.in(request).orElseGet(() -> Bytes.random(32).base64Url());
        Frame frame = console.frame(request, new JsonBuilder().put("csrf", Form.proofOf(secret)));
        JsonBuilder values = new JsonBuilder()
                .put("action", next.after("sign-in"))
                // An absolute URL, because the attempt's cookie must be set for the host name that the provider
                // redirects back to.
                .put(
                        "sso",
                        singleSignOn.map(
                                on -> addressOf(context, Console.ROOT) + next.after(anew ? "sso?anew=1" : "sso")))
                .put("for-owners", OwnersOnly.appliesTo(context))
                // A link from another site arrives without the session's cookie, even if there is one.
                .put(
                        "retry",
                        Optional.of(next.address())
                                .filter(address -> refusal.isEmpty()
                                        && request.header("Sec-Fetch-Site").equals("cross-site")));
        return visitor.set(
                refusal.map(error -> frame.refusal(error, "sign-in", "Sign in", values))
                        .orElseGet(() -> frame.page(200, "sign-in", "Sign in", values)),
                secret);
    }

    private SingleSignOn provider() {
        return singleSignOn.orElseThrow(() -> new HttpError(404, "single sign-on is not set up on this server"));
    }

    private URI addressOf(ContainerRequestContext context, String path) {
        return (OwnersOnly.appliesTo(context) ? publicUrl : adminUrl).get().resolve(path);
    }

    private Destination nextIn(Map<String, String> query) {
        return console.destination(query.getOrDefault("next", ""));
    }

    private static Map<String, String> queryOf(ContainerRequestContext context) {
        return Form.textsOf(Incoming.of(context).query());
    }
}
