package org.vouchsafe.server.console;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** Whoever opens the server's bare address in a browser wants the console. */
@Path("/")
public final class ConsoleRedirect {
    @GET
    public Response toConsole() {
        return Frame.redirect("");
    }
}
