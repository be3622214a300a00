package org.vouchsafe.registrar.https;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ContainerResponseFilter;
import jakarta.ws.rs.container.PreMatching;
import java.net.URI;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.est.EstLabels;

/** Works around differences between EST clients. */
@PreMatching
public final class EstDialects implements ContainerRequestFilter, ContainerResponseFilter {
    private static final String BASE = "/.well-known/est/";

    /** Drops a label from the path. */
    @Override
    public void filter(ContainerRequestContext request) {
        URI asked = request.getUriInfo().getRequestUri();
        if (asked.getRawPath().startsWith(BASE)) {
            String[] segments = asked.getRawPath().substring(BASE.length()).split("/", -1);
            if (segments.length == 2 && EstLabels.isLabel(segments[0]) && !segments[1].isEmpty()) {
                request.setRequestUri(asked.resolve(BASE + segments[1]));
            }
        }
    }

    /**
     * RFC 8951 section 3 requires clients to accept base64 with or without line breaks. But libest needs line breaks,
     * and strongSwan's pki fails on any line break, even a trailing one.
     */
    @Override
    public void filter(ContainerRequestContext request, ContainerResponseContext reply) {
        if ("base64".equals(reply.getHeaderString("Content-Transfer-Encoding"))
                && reply.getEntity() instanceof byte[] lines
                && isLikeStrongswan(request)) {
            reply.setEntity(
                    Bytes.utf8(TextFiles.withoutSpace(Bytes.of(lines).text())).toArray());
        }
    }

    /** Unlike libest and general HTTP clients, strongSwan's pki sends neither of these headers. */
    static boolean isLikeStrongswan(ContainerRequestContext request) {
        return request.getHeaderString("User-Agent") == null && request.getHeaderString("Accept") == null;
    }
}
