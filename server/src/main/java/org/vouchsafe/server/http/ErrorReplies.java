package org.vouchsafe.server.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.NotAllowedException;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import jakarta.ws.rs.ext.ExceptionMapper;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.glassfish.jersey.message.internal.HeaderValueException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.StoreException;

/**
 * Turns any exception from a resource into an error response: an {@link ErrorBody}, or an RFC 9457 problem for the API.
 * The text of an internal exception goes only to the log.
 */
public final class ErrorReplies implements ExceptionMapper<Throwable> {
    static final String PLAIN_TEXT = "text/plain; charset=utf-8";

    private static final Logger LOG = LoggerFactory.getLogger(ErrorReplies.class);

    @Context
    private @Nullable UriInfo address;

    @Context
    private @Nullable HttpHeaders request;

    @Override
    public Response toResponse(Throwable thrown) {
        HttpError error = classify(thrown);
        String path = "/" + requireNonNull(address).getPath(false);
        ErrorBody body = ErrorBody.of(
                error, path, name -> requireNonNullElse(requireNonNull(request).getHeaderString(name), ""));
        Response.ResponseBuilder reply = Response.status(error.status());
        if (path.startsWith("/api/")) {
            reply.type("application/problem+json")
                    .entity(Json.write(problem(error).item()).toArray());
        } else {
            reply.type(body.mediaType()).entity(body.content().toArray());
        }
        body.headers().forEach(reply::header);
        return reply.build();
    }

    /** In a reason with several lines, the first is the summary and each other line is one error. */
    private static JsonBuilder problem(HttpError error) {
        List<String> lines = error.reason().lines().map(SafeText::of).toList();
        return new JsonBuilder()
                .put("type", "about:blank")
                .put(
                        "title",
                        Optional.ofNullable(Response.Status.fromStatusCode(error.status()))
                                .map(Response.Status::getReasonPhrase))
                .put("status", error.status())
                .put("detail", lines.get(0))
                .put("errors", lines.subList(1, lines.size()));
    }

    /** Maps a failure to an error that is safe to show to a client. */
    public static HttpError classify(Throwable thrown) {
        if (thrown instanceof HttpError error) {
            return error;
        } else if (thrown instanceof MalformedException) {
            return new HttpError(400, requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof VerificationException) {
            return new HttpError(403, requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof OperationDeclinedException declined) {
            return new HttpError(
                    switch (declined.kind()) {
                        case FORBIDDEN -> 403;
                        case NOT_FOUND -> 404;
                        case CONFLICT, EXISTS, OVER_LIMIT -> 409;
                    },
                    requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof HeaderValueException) {
            return new HttpError(400, "a header of the request cannot be read");
        } else if (thrown instanceof NotAllowedException refused) {
            return notAllowed(refused.getResponse().getAllowedMethods());
        } else if (thrown instanceof WebApplicationException refused
                && refused.getResponse().getStatus() < 500) {
            Response.StatusType status = refused.getResponse().getStatusInfo();
            return new HttpError(
                    status.getStatusCode(),
                    status.getStatusCode() == 404
                            ? "nothing is served at this path on this port"
                            : "the request was refused: " + status.getReasonPhrase());
        } else if (thrown instanceof UnavailableException) {
            LOG.error("a request was not served", thrown);
            return HttpError.unavailable(requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof StoreException) {
            LOG.error("a database operation failed", thrown);
            return HttpError.unavailable("the database is unavailable, so the request was not served; try again later");
        } else if (thrown instanceof UncheckedIOException) {
            LOG.error("an I/O operation failed", thrown);
            return HttpError.unavailable("the server cannot use its disk; see the server log for the cause");
        }
        LOG.error("a request failed", thrown);
        return new HttpError(500, "internal server error; see the server log for the cause");
    }

    /** Jersey serves HEAD wherever it serves GET, and leaves it out of its list. */
    private static HttpError notAllowed(Set<String> listed) {
        Set<String> methods = new TreeSet<>(listed);
        if (methods.contains("GET")) {
            methods.add("HEAD");
        }
        String allowed = String.join(", ", methods);
        return new HttpError(
                405, "method not allowed; this endpoint accepts only " + allowed, Map.of("Allow", allowed));
    }
}
