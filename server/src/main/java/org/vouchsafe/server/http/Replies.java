package org.vouchsafe.server.http;

import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.data.Bytes;

/** Successful replies whose bytes are already made. */
public final class Replies {
    public static final String JSON = "application/json";

    private Replies() {}

    public static Response of(Bytes body, String mediaType) {
        return Response.ok(body.toArray()).header("Content-Type", mediaType).build();
    }

    public static Response text(String text) {
        return of(Bytes.utf8(text), ErrorReplies.PLAIN_TEXT);
    }
}
