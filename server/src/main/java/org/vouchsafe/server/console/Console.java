package org.vouchsafe.server.console;

import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerQuota;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.OwnersOnly;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;

/** The entry point for every console screen. It identifies the signed-in user, and refuses cross-site form posts. */
@Path("/console")
public final class Console {
    static final String ROOT = "/console/";

    private final String server;
    private final List<Screen> screens;
    private final Sessions sessions;
    private final Function<Caller, ApiClient> api;
    private final Cookie session;

    private final Cookie notices;
    private final Templates templates = new Templates();

    // A large form is held in memory several times over, so only one upload by staff and one by owners may be in
    // progress.
    private final Semaphore staffUploads = new Semaphore(1);
    private final Semaphore ownersUploads = new Semaphore(1);

    // Even a small form can order thousands of vouchers.
    private final OwnerQuota ownersForms = new OwnerQuota(2);

    /** The server is "masa" or "registrar". The first screen in a role's menu is its home. */
    public Console(String server, List<Screen> screens, Sessions sessions, Function<Caller, ApiClient> api) {
        this.server = server;
        this.screens = screens;
        this.sessions = sessions;
        this.api = api;
        session = Cookie.strict(server, "session", Sessions.LIFETIME);
        notices = Cookie.strict(server, "notice", Duration.ofMinutes(1));
    }

    @GET
    public Response home(@Context ContainerRequestContext context) {
        return Frame.redirect(visitorOf(context).map(this::homeOf).orElse("sign-in"));
    }

    @GET
    @Path("{name: style\\.css|icon\\.svg}")
    public Response asset(@PathParam("name") String name) {
        return Response.fromResponse(Replies.of(
                        Folders.resource(Console.class, ROOT + name),
                        name.endsWith(".css") ? "text/css" : "image/svg+xml"))
                .header("Cache-Control", "max-age=3600")
                .build();
    }

    @GET
    @Path("{name}")
    public Response get(@Context ContainerRequestContext context, @PathParam("name") String name) {
        return serve(context, name, false);
    }

    @POST
    @Path("{name}")
    public Response post(@Context ContainerRequestContext context, @PathParam("name") String name) {
        return serve(context, name, true);
    }

    String server() {
        return server;
    }

    Sessions sessions() {
        return sessions;
    }

    /** The session cookie. */
    Cookie cookie() {
        return session;
    }

    Destination destination(String address) {
        return Destination.read(address, screens);
    }

    /** {@code site} has the values that the layout shows on every page. */
    Frame frame(Incoming request, JsonBuilder site) {
        return new Frame(templates, notices, request, site.put("server", server));
    }

    private Optional<Caller> visitorOf(ContainerRequestContext context) {
        return session.in(Incoming.of(context))
                .flatMap(sessions::holderOf)
                .filter(caller -> OwnersOnly.admits(context, caller));
    }

    private Response serve(ContainerRequestContext context, String name, boolean posted) {
        Incoming request = Incoming.of(context);
        Optional<String> secret = session.in(request);
        Optional<Caller> caller = visitorOf(context);
        if (caller.isEmpty()) {
            return Frame.redirect(Destination.of(name, request.query(), screens).after("sign-in"));
        }
        Frame frame = frame(
                request,
                new JsonBuilder()
                        .put("csrf", Form.proofOf(secret.orElseThrow()))
                        .put("visitor", visitorView(caller.get(), name)));
        Semaphore forms = caller.get().owner().isPresent() ? ownersUploads : staffUploads;
        boolean large = posted && !request.header("Content-Length").matches("[1-3]?\\d{1,4}");
        if (large && !forms.tryAcquire()) {
            return frame.failure(
                    HttpError.unavailable("the console is busy with other uploads; try again in a moment"));
        }
        try {
            caller.get().owner().ifPresent(request::chargeTo);
            Screen screen = screens.stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst()
                    .orElseThrow(() -> new HttpError(404, "the console has no such page"));
            Form form = posted ? formOf(request, Form.MAX_BYTES, secret.orElseThrow()) : Form.NONE;
            // Check the session again, because a client can delay the form's body for as long as an upload may take.
            if (posted && !visitorOf(context).equals(caller)) {
                throw new HttpError(403, "your session has just ended; sign in again");
            }
            ScreenRequest signedIn = new ScreenRequest(
                    frame, screen, caller.get(), api.apply(caller.get()), Form.textsOf(request.query()), form);
            Supplier<Response> answer = () -> orElse(() -> screen.answer(signedIn, posted), signedIn::refuse);
            return posted ? ownersForms.run(caller.get(), answer) : answer.get();
        } catch (UnavailableException busy) {
            return frame.failure(HttpError.unavailable(requireNonNull(busy.getMessage())));
        } catch (HttpError | MalformedException refused) {
            return frame.failure(errorOf(refused));
        } finally {
            forms.release(large ? 1 : 0);
        }
    }

    private static Response orElse(Supplier<Response> answer, Function<HttpError, Response> refusal) {
        try {
            return answer.get();
        } catch (HttpError | MalformedException refused) {
            return refusal.apply(errorOf(refused));
        }
    }

    private static HttpError errorOf(RuntimeException refused) {
        return refused instanceof HttpError error ? error : new HttpError(400, requireNonNull(refused.getMessage()));
    }

    /**
     * Reads a form with two CSRF checks: the browser's Sec-Fetch-Site header, and the token that our page put in the
     * form.
     */
    static Form formOf(Incoming request, int maxBytes, String secret) {
        if (!Set.of("", "none", "same-origin").contains(request.header("Sec-Fetch-Site"))) {
            throw new HttpError(403, "this form came from another site");
        }
        Form form = Form.read(request.header("Content-Type"), request.body(maxBytes));
        form.requireFrom(secret);
        return form;
    }

    private JsonBuilder visitorView(Caller caller, String current) {
        return new JsonBuilder()
                .put("name", caller.name())
                .put("role", caller.role())
                .put("owner", caller.owner())
                .put("sells", caller.role() == Role.ADMIN || caller.role() == Role.SALES)
                .put("orders", caller.role() == Role.ADMIN || caller.role() == Role.OWNER)
                .put(
                        "menu",
                        menuOf(caller)
                                .map(screen -> new JsonBuilder()
                                        .put("name", screen.name())
                                        .put("title", screen.title())
                                        .put("current", screen.name().equals(current)))
                                .toList());
    }

    private String homeOf(Caller caller) {
        return menuOf(caller).findFirst().orElse(screens.get(0)).name();
    }

    private Stream<Screen> menuOf(Caller caller) {
        return screens.stream().filter(screen -> screen.isInMenuOf(caller.role()));
    }
}
