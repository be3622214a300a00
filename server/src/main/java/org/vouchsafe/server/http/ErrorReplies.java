package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.NotAllowedException;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import java.util.Map;
import org.glassfish.jersey.message.internal.HeaderValueException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.UnavailableException;
import org.vouchsafe.server.store.StoreException;

/** Turns whatever a resource throws into a plain-text reason. Exceptions' own text reaches the log alone. */
final class ErrorReplies implements ExceptionMapper<Throwable> {
    static final String PLAIN_TEXT = "text/plain; charset=utf-8";

    private static final Logger LOG = LoggerFactory.getLogger(ErrorReplies.class);

    @Override
    public Response toResponse(Throwable thrown) {
        HttpError error = classify(thrown);
        Response.ResponseBuilder reply = Response.status(error.status())
                .type(PLAIN_TEXT)
                .entity((SafeText.of(error.reason()) + "\n").getBytes(UTF_8));
        error.headers().forEach(reply::header);
        return reply.build();
    }

    private static HttpError classify(Throwable thrown) {
        if (thrown instanceof HttpError error) {
            return error;
        } else if (thrown instanceof MalformedException) {
            return new HttpError(400, requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof VerificationException) {
            return new HttpError(403, requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof HeaderValueException) {
            return new HttpError(400, "a header of the request cannot be read");
        } else if (thrown instanceof NotAllowedException refused) {
            String allowed = String.join(", ", refused.getResponse().getAllowedMethods());
            return new HttpError(405, "this address takes only " + allowed, Map.of("Allow", allowed));
        } else if (thrown instanceof WebApplicationException refused
                && refused.getResponse().getStatus() < 500) {
            Response.StatusType status = refused.getResponse().getStatusInfo();
            return new HttpError(
                    status.getStatusCode(),
                    status.getStatusCode() == 404
                            ? "nothing is served at this address"
                            : "the request was refused: " + status.getReasonPhrase());
        } else if (thrown instanceof UnavailableException) {
            LOG.error("a request was not served", thrown);
            return HttpError.unavailable(requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof StoreException) {
            LOG.error("the store failed", thrown);
            return HttpError.unavailable("the store is unavailable, so the request was not served; try again later");
        }
        LOG.error("a request failed", thrown);
        return new HttpError(500, "the server failed; its log has the cause");
    }
}
