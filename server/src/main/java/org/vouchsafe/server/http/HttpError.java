package org.vouchsafe.server.http;

import static java.util.Objects.requireNonNull;

import java.util.Map;

/** A refusal that is already in HTTP's terms. Its message goes to the client. */
public final class HttpError extends RuntimeException {
    private final int status;
    private final Map<String, String> headers;

    public HttpError(int status, String reason) {
        this(status, reason, Map.of());
    }

    public HttpError(int status, String reason, Map<String, String> headers) {
        super(reason, null, false, false);
        this.status = status;
        this.headers = Map.copyOf(headers);
    }

    /** 503, with the time after which to try again. */
    public static HttpError unavailable(String reason) {
        return new HttpError(503, reason, Map.of("Retry-After", "5"));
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
