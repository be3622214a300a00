package org.vouchsafe.registrar.https;

import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.core.Response;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.server.http.HttpError;

/** Converts the synchronous or asynchronous result of a registrar operation into an HTTP response. */
final class Outcomes {
    private static final String RETRY_SECONDS = "5";

    private Outcomes() {}

    static <T> T now(Supplier<T> work) {
        try {
            return work.get();
        } catch (PledgeRejectedException rejection) {
            Map<String, String> headers = new HashMap<>();
            if (rejection.invitesRetry()) {
                headers.put("Retry-After", RETRY_SECONDS);
            } else if (rejection.kind() == PledgeRejectedException.Kind.UNAUTHENTICATED) {
                headers.put("Connection", "close");
            }
            throw new HttpError(rejection.kind().status(), rejection.reason(), headers);
        }
    }

    /** Responds asynchronously, so that no worker thread is blocked while waiting for the MASA. */
    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go to the client.
    static void later(AsyncResponse client, Supplier<CompletableFuture<Response>> work) {
        CompletableFuture<Response> reply = now(work);
        reply.whenComplete((settled, failure) -> {
            try {
                client.resume(now(() -> Threads.await(reply)));
            } catch (RuntimeException e) {
                client.resume(e);
            }
        });
    }
}
