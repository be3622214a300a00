package org.vouchsafe.server.http;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Optional;

/** A refusal that is already in HTTP's terms. Its message goes to the client. */
public final class HttpError extends RuntimeException {
    private final int status;
    private final Map<String, String> headers;
    private final Optional<String> tag;

    public HttpError(int status, String reason) {
        this(status, reason, Map.of());
    }

    public HttpError(int status, String reason, Map<String, String> headers) {
        this(status, reason, headers, Optional.empty());
    }

    private HttpError(int status, String reason, Map<String, String> headers, Optional<String> tag) {
        super(reason, null, false, false);
        this.tag = tag;
        this.status = status;
        this.headers = Map.copyOf(headers);
    }

    /** 503, with the time after which to try again. */
    public static HttpError unavailable(String reason) {
        return new HttpError(503, reason, Map.of("Retry-After", "5"));
    }

    /** Sets the RESTCONF error-tag, for cases where the status alone does not determine it (RFC 8040 section 7). */
    public HttpError tagged(String errorTag) {
        return new HttpError(status, reason(), headers, Optional.of(errorTag));
    }

    Optional<String> tag() {
        return tag;
    }

    public int status() {
        return status;
    }

    public Map<String, String> headers() {
        return headers;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }
}
