package org.vouchsafe.server.api;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;
import static org.vouchsafe.server.access.Role.SALES;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.server.store.Page;

/** The endpoints that both servers have: the API's description, who is calling, and the settings in force. */
@Path("/api/v1")
public final class CommonRoutes {

    private final Class<?> server;

    private final List<Setting> settings;
    private final Supplier<URI> address;

    /** {@code openapi.yaml} is loaded from the package of the given server class. */
    public CommonRoutes(Class<?> server, List<Setting> settings, Supplier<URI> address) {
        this.server = server;
        this.settings = settings;
        this.address = address;
    }

    @GET
    @Path("openapi.json")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response openApi() {
        return ApiCall.reply(OpenApi.of(server));
    }

    @GET
    @Path("whoami")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response whoAmI(@Context ContainerRequestContext context) {
        return ApiCall.reply(view(new ApiCall(context).caller()).put("server", address.get()));
    }

    @GET
    @Path("settings")
    @Allow({ADMIN, AUDITOR})
    public Response settings() {
        return ApiCall.reply(new Page<>(settings, Optional.<String>empty()).map(Setting::view));
    }

    static JsonBuilder view(Caller caller) {
        return new JsonBuilder()
                .put("name", caller.name())
                .put("role", caller.role())
                .put("owner", caller.owner());
    }
}
