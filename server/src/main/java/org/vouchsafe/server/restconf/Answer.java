package org.vouchsafe.server.restconf;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;

/** The reply to one RESTCONF request, in the encoding that it accepts. */
final class Answer {
    private static final String JSON = "application/yang-data+json";
    private static final String XML = "application/yang-data+xml";

    private final ContainerRequestContext request;
    private final Optional<String> type;

    Answer(ContainerRequestContext request) {
        this.request = request;
        type = request.getAcceptableMediaTypes().stream()
                .filter(accepted ->
                        !accepted.getParameters().getOrDefault("q", "1").matches("0(\\.0*)?"))
                .flatMap(accepted -> Stream.of(JSON, XML)
                        .filter(ours -> accepted.isCompatible(MediaType.valueOf(ours))
                                || accepted.isCompatible(MediaType.valueOf(ours.replace("yang-data+", "")))))
                .findFirst();
    }

    /** The entity tag is a hash of the body, so it changes exactly when that does. */
    Response data(Item.Members content) {
        String chosen = type.orElseThrow(() -> new HttpError(406, "accept " + JSON + " or " + XML));
        Bytes body = encode(content, chosen);
        EntityTag tag = new EntityTag(body.sha256().slice(0, 16).hex());
        return Optional.ofNullable(request.getRequest().evaluatePreconditions(tag))
                .orElseGet(() -> Response.fromResponse(Replies.of(body, chosen)))
                .tag(tag)
                .header("Cache-Control", "no-cache")
                .header("Vary", "Accept, Authorization")
                .build();
    }

    /** RFC 8040 section 7. */
    Response error(HttpError error) {
        String tag = switch (error.status()) {
            case 401, 403 -> "access-denied";
            case 405 -> "operation-not-supported";
            case 400, 404, 406 -> "invalid-value";
            default -> "operation-failed";
        };
        JsonBuilder entry = new JsonBuilder()
                .put("error-type", error.status() >= 500 ? "application" : "protocol")
                .put("error-tag", tag)
                .put("error-message", SafeText.of(error.reason()));
        Item.Members errors = new JsonBuilder()
                .put(YangModule.IETF_RESTCONF.qualify("errors"), new JsonBuilder().put("error", List.of(entry)))
                .item();
        Response.ResponseBuilder reply = Response.fromResponse(
                        Replies.of(encode(errors, type.orElse(JSON)), type.orElse(JSON)))
                .status(error.status());
        error.headers().forEach(reply::header);
        return reply.header("Cache-Control", "no-cache").build();
    }

    private static Bytes encode(Item.Members content, String type) {
        return type.equals(XML) ? Xml.of(content) : Json.write(content);
    }
}
