package org.vouchsafe.server.restconf;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.Encoded;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.OPTIONS;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.ErrorReplies;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

/** Any token may read the schemas. The state is for administrators and auditors. */
@Path("/{top: restconf|\\.well-known/host-meta}{rest: (/.*)?}")
public final class Restconf {
    private static final Set<Role> READERS_OF_STATE = Set.of(Role.ADMIN, Role.AUDITOR);
    private static final String METHODS = "GET, HEAD, OPTIONS";
    private static final Pattern DATA =
            Pattern.compile("/(?:data|ds/ietf-datastores(?::|%3[aA])operational)(?:/(.+?))?/?");
    private static final String STATE = YangModule.VOUCHSAFE.qualify("state");
    private static final String HOST_META = """
            <XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">
              <Link rel="restconf" href="/restconf"/>
            </XRD>
            """;

    private final String role;
    private final Gate gate;
    private final Supplier<URI> address;
    private final Supplier<OperationalState> state;
    private final Incidents incidents;

    /** The role is "masa" or "registrar"; the address is the one at which clients reach this listener. */
    public Restconf(
            String role, Gate gate, Supplier<URI> address, Supplier<OperationalState> state, Incidents incidents) {
        this.role = role;
        this.gate = gate;
        this.address = address;
        this.state = state;
        this.incidents = incidents;
    }

    @GET
    public Response get(
            @Context ContainerRequestContext request,
            @PathParam("top") String top,
            @Encoded @PathParam("rest") String rest) {
        return guarded(request, answer -> {
            if (top.equals("restconf")) {
                return resource(request, answer, rest);
            } else if (rest.isEmpty()) {
                return Replies.of(Bytes.utf8(HOST_META), "application/xrd+xml");
            }
            throw new HttpError(404, "there is no such resource");
        });
    }

    @OPTIONS
    public Response options(@Context ContainerRequestContext request) {
        return guarded(request, answer -> Response.ok().header("Allow", METHODS).build());
    }

    @POST
    public Response post(@Context ContainerRequestContext request) {
        return guarded(
                request,
                answer -> answer.error(new HttpError(405, "this server is read-only", Map.of("Allow", METHODS))));
    }

    @PUT
    public Response put(@Context ContainerRequestContext request) {
        return post(request);
    }

    @PATCH
    public Response patch(@Context ContainerRequestContext request) {
        return post(request);
    }

    @DELETE
    public Response delete(@Context ContainerRequestContext request) {
        return post(request);
    }

    private Response guarded(ContainerRequestContext request, Function<Answer, Response> work) {
        Answer answer = new Answer(request);
        try {
            gate.admit(request, Set.of(Role.values()));
            return work.apply(answer);
        } catch (RuntimeException e) {
            return answer.error(ErrorReplies.classify(e));
        }
    }

    private Response resource(ContainerRequestContext request, Answer answer, String path) {
        Matcher data = DATA.matcher(path);
        ApiCall call = new ApiCall(request);
        if (data.matches()) {
            boolean configOnly = call.query(query -> query.choice("content", Content.ALL)) == Content.CONFIG;
            Optional<String> below = Optional.ofNullable(data.group(1));
            boolean inState = below.filter(target -> target.startsWith(YangModule.VOUCHSAFE.toString()))
                    .isPresent();
            if (inState) {
                gate.admit(request, READERS_OF_STATE);
            }
            boolean withState = inState
                    || (below.isEmpty()
                            && READERS_OF_STATE.contains(call.caller().role()));
            Item.Members all = configOnly ? Item.Members.NONE : datastore(withState);
            return answer.data(below.map(target -> DataPath.select(all, target)).orElseGet(() -> own("data", all)));
        }
        call.query(none -> true);
        String version = YangModule.IETF_YANG_LIBRARY.revision();
        if (path.replace("%40", "@").equals("/yang/" + YangModule.VOUCHSAFE.fileName())) {
            return Replies.of(Folders.resource(Restconf.class, YangModule.VOUCHSAFE.fileName()), "application/yang");
        }
        return answer.data(
                switch (path) {
                    case "", "/" ->
                        own(
                                "restconf",
                                new JsonBuilder()
                                        .put("data", new JsonBuilder())
                                        .put("operations", new JsonBuilder())
                                        .put("yang-library-version", version));
                    case "/operations" -> own("operations", new JsonBuilder());
                    case "/yang-library-version" -> own("yang-library-version", version);
                    default -> throw new HttpError(404, "there is no such resource");
                });
    }

    private Item.Members datastore(boolean withState) {
        Library library = new Library(address.get());
        JsonBuilder capabilities = new JsonBuilder()
                .put("capability", List.of("urn:ietf:params:restconf:capability:defaults:1.0?basic-mode=report-all"));
        JsonBuilder data = new JsonBuilder()
                .put(YangModule.IETF_YANG_LIBRARY.qualify("yang-library"), library.yangLibrary())
                .put(YangModule.IETF_YANG_LIBRARY.qualify("modules-state"), library.modulesState())
                .put(
                        YangModule.IETF_RESTCONF_MONITORING.qualify("restconf-state"),
                        new JsonBuilder().put("capabilities", capabilities));
        if (withState) {
            data.put(
                    STATE,
                    state.get()
                            .tree(
                                    role,
                                    Page.all(page -> incidents.list(Optional.of(false), page))
                                            .toList()));
        }
        return data.item();
    }

    private static Item.Members own(String name, Object content) {
        return new JsonBuilder()
                .put(YangModule.IETF_RESTCONF.qualify(name), content)
                .item();
    }

    /** RFC 8040 section 4.8.1. Nothing here is configuration. */
    private enum Content {
        CONFIG,
        NONCONFIG,
        ALL
    }
}
