package org.vouchsafe.server.restconf;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.Replies;

/** Says where RESTCONF's root is (RFC 8040 section 3.1). Devices ask too, so it takes no token. */
@Path("/.well-known/host-meta")
public final class HostMeta {
    private static final String XRD = """
            <XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">
              <Link rel="restconf" href="/restconf"/>
            </XRD>
            """;

    HostMeta() {}

    @GET
    public Response get() {
        return RestconfCall.uncached(Response.fromResponse(Replies.of(Bytes.utf8(XRD), "application/xrd+xml")));
    }
}
