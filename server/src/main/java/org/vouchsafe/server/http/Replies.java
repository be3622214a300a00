package org.vouchsafe.server.http;

import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/** Builds successful responses from content that is already encoded. */
public final class Replies {
    public static final String JSON = "application/json";

    private Replies() {}

    public static Response of(Bytes body, String mediaType) {
        return Response.ok(body.toArray()).header("Content-Type", mediaType).build();
    }

    /** A file to save. The entity is bytes or a stream. */
    public static Response download(Object entity, String mediaType, String fileName) {
        return Response.ok(entity)
                .header("Content-Type", mediaType)
                .header("Content-Disposition", "attachment; filename=\"" + SafeText.fileName(fileName) + "\"")
                .header("Cache-Control", "no-store")
                .build();
    }

    public static Response text(String text) {
        return of(Bytes.utf8(text), ErrorReplies.PLAIN_TEXT);
    }
}
