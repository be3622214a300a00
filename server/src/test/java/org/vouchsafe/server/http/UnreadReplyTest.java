package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.vouchsafe.server.Metrics;

/** Public, since it is its own route. */
@Path("/")
public class UnreadReplyTest {
    private static final int REPLY_BYTES = 48 << 20;

    private final AtomicLong written = new AtomicLong();
    private final CompletableFuture<Thread> writer = new CompletableFuture<>();

    @GET
    public Response large() {
        StreamingOutput body = out -> {
            writer.complete(Thread.currentThread());
            byte[] part = new byte[1 << 15];
            while (written.addAndGet(part.length) <= REPLY_BYTES) {
                out.write(part);
            }
        };
        return Response.ok(body)
                .header("Content-Type", "application/octet-stream")
                .build();
    }

    @Test
    void aReplyThatNobodyReadsWaitsAndIsNotQueuedInMemory() throws IOException {
        try (HttpsServer server = HttpsServer.withoutTls(
                        new Endpoint(Endpoint.LOOPBACK, 0),
                        "",
                        new Routes(List.of(this)),
                        Limits.defaults(),
                        new Metrics());
                Socket client = new Socket()) {
            client.setReceiveBufferSize(1 << 16);
            client.setSoTimeout(25_000);
            client.connect(
                    new InetSocketAddress(Endpoint.LOOPBACK, server.endpoint().port()));
            client.getOutputStream().write(Listener.head("GET /", "").getBytes(UTF_8));
            Thread thread = writer.orTimeout(1, TimeUnit.MINUTES).join();
            for (long seen = -1; seen != written.get() || thread.getState() == Thread.State.RUNNABLE; ) {
                seen = written.get();
                LockSupport.parkNanos(200_000_000);
            }

            assertThat(written.get()).isLessThan(kernelSendBuffer() + (1 << 20));
            assertThat(client.getInputStream().transferTo(OutputStream.nullOutputStream()))
                    .isGreaterThan(REPLY_BYTES);
        }
    }

    private static long kernelSendBuffer() throws IOException {
        java.nio.file.Path limits = java.nio.file.Path.of("/proc/sys/net/ipv4/tcp_wmem");
        return Files.exists(limits)
                ? Long.parseLong(Files.readAllLines(limits).get(0).split("\\s+")[2])
                : 8 << 20;
    }
}
