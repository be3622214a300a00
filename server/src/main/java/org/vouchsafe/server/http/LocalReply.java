package org.vouchsafe.server.http;

import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.container.TimeoutHandler;
import java.io.EOFException;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.glassfish.jersey.server.ContainerResponse;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.WebClient;

/** Receives the response to a call within this process. Asynchronous endpoints cannot be called this way. */
final class LocalReply implements BrokenReplies.Transport {
    private final IntFunction<OutputStream> sinks;
    private int status;
    private @Nullable Throwable failure;

    LocalReply(IntFunction<OutputStream> sinks) {
        this.sinks = sinks;
    }

    int status() {
        if (failure != null || status == 0) {
            throw new UnavailableException("the response was interrupted: "
                    + WebClient.reason(requireNonNullElse(failure, new EOFException())));
        }
        return status;
    }

    @Override
    public OutputStream writeResponseStatusAndHeaders(long length, ContainerResponse reply) {
        status = reply.getStatus();
        return new FilterOutputStream(sinks.apply(status)) {
            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                out.write(bytes, offset, count);
            }

            /** The sink is the caller's to close. */
            @Override
            public void close() throws IOException {
                flush();
            }
        };
    }

    @Override
    public boolean hasBegun() {
        return status != 0;
    }

    @Override
    public void commit() {
        // The caller's own thread has written everything by the time it asks for the status.
    }

    @Override
    public void failure(Throwable cause) {
        failure = cause;
    }

    @Override
    public boolean suspend(long timeout, TimeUnit unit, TimeoutHandler handler) {
        return false;
    }

    @Override
    public void setSuspendTimeout(long timeout, TimeUnit unit) {
        throw new IllegalStateException("never suspended");
    }

    @Override
    public boolean enableResponseBuffering() {
        return true;
    }
}
