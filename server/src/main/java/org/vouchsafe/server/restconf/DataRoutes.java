package org.vouchsafe.server.restconf;

import jakarta.ws.rs.Encoded;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * RESTCONF's read-only resources. JAX-RS matches the path of only one class, so this class declares no prefix. That
 * leaves the rest of /restconf to other classes.
 */
@Path("/")
public final class DataRoutes {
    private final Gate gate;
    private final Modules modules;
    private final YangXml xml;
    private final Datastore datastore;

    DataRoutes(Gate gate, Modules modules, Datastore datastore) {
        this.gate = gate;
        this.modules = modules;
        this.datastore = datastore;
        xml = new YangXml(modules);
    }

    @GET
    @Path("restconf")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER})
    public Response root(@Context ContainerRequestContext context) {
        return fixed(
                context,
                "restconf",
                new JsonBuilder()
                        .put("data", new JsonBuilder())
                        .put("operations", new JsonBuilder())
                        .put("yang-library-version", Modules.LIBRARY.revision()));
    }

    @GET
    @Path("restconf/yang-library-version")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER})
    public Response libraryVersion(@Context ContainerRequestContext context) {
        return fixed(context, "yang-library-version", Modules.LIBRARY.revision());
    }

    /** RFC 8040 section 3.3.2. */
    @GET
    @Path("restconf/operations")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER})
    public Response operations(@Context ContainerRequestContext context) {
        JsonBuilder operations = new JsonBuilder();
        modules.all()
                .forEach(module ->
                        module.operations().forEach(name -> operations.put(module.qualify(name), Trees.EMPTY)));
        return fixed(context, "operations", operations);
    }

    @GET
    @Path("restconf/yang/{file}")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER})
    public Response schema(@Context ContainerRequestContext context, @PathParam("file") String file) {
        RestconfCall.refuseQuery(context);
        YangModule module = modules.all().stream()
                .filter(each -> each.isOurs() && each.fileName().equals(file))
                .findFirst()
                .orElseThrow(() -> OperationDeclinedException.notFound("module file", file));
        return RestconfCall.uncached(Response.fromResponse(
                Replies.of(Folders.resource(DataRoutes.class, module.fileName()), "application/yang")));
    }

    @GET
    @Path("restconf/{datastore: data|ds/ietf-datastores(?::|%3[aA])operational}{below: (?:/.*)?}")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER})
    public Response data(@Context ContainerRequestContext context, @Encoded @PathParam("below") String below) {
        RestconfCall call = new RestconfCall(context, xml);
        boolean wanted = RestconfCall.query(context, query -> query.choice("content", Content.ALL)) != Content.CONFIG;
        Role role = new ApiCall(context).caller().role();
        String path = below.replaceAll("^/|/$", "");
        if (path.isEmpty()) {
            return call.data(own("data", datastore.read(role, any -> wanted)));
        }
        String top = DataPath.topOf(path);
        if (datastore.isRestricted(top)) {
            gate.admit(context, Datastore.READERS);
        }
        return call.data(DataPath.select(datastore.read(role, name -> wanted && name.equals(top)), path));
    }

    private Response fixed(ContainerRequestContext context, String name, Object content) {
        RestconfCall.refuseQuery(context);
        return new RestconfCall(context, xml).data(own(name, content));
    }

    private static Item.Members own(String name, Object content) {
        return new JsonBuilder().put(Modules.RESTCONF.qualify(name), content).item();
    }

    /** RFC 8040 section 4.8.1. Nothing here is configuration. */
    private enum Content {
        CONFIG,
        NONCONFIG,
        ALL
    }
}
