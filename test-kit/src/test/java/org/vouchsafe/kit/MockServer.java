package org.vouchsafe.kit;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.voucher.Artifact;

/** A server on loopback that answers as a test tells it, by the last segment of the path, and remembers each call. */
@Path("/")
public final class MockServer implements AutoCloseable {
    private final Map<String, Function<Call, Response>> answers = new ConcurrentHashMap<>();
    private final List<Call> calls = new CopyOnWriteArrayList<>();
    private final AtomicReference<Credential> identity;
    private HttpsServer server;

    record Call(String path, String type, String accept, Bytes body, List<Cert> client) {
        String operation() {
            return path.substring(path.lastIndexOf('/') + 1);
        }

        Artifact artifact() {
            return Artifact.read(body);
        }
    }

    MockServer(Credential first) {
        identity = new AtomicReference<>(first);
        server = listen(0);
    }

    /** An address that was a server's a moment ago. */
    static URI closedAddress() {
        try (MockServer gone = new MockServer(Certificates.root("Gone"))) {
            return gone.url();
        }
    }

    static Response text(int status, String reason) {
        return Response.fromResponse(Replies.text(reason)).status(status).build();
    }

    static Response withHeader(int status, String name, Object value) {
        return Response.status(status).header(name, value.toString()).build();
    }

    URI url() {
        return server.endpoint().uri();
    }

    void on(String operation, Function<Call, Response> answer) {
        answers.put(operation, answer);
    }

    /** Answers so the next time, and then as before. */
    void once(String operation, Function<Call, Response> answer) {
        Function<Call, Response> usual = answers.get(operation);
        on(operation, call -> {
            on(operation, usual);
            return answer.apply(call);
        });
    }

    List<Call> calls() {
        return List.copyOf(calls);
    }

    List<Call> calls(String operation) {
        return calls.stream().filter(call -> call.operation().equals(operation)).toList();
    }

    void forget() {
        calls.clear();
        answers.clear();
    }

    /** For the handshakes to come. */
    void present(Credential next) {
        identity.set(next);
    }

    /** Another server takes over the address, so that no TLS session can be resumed. */
    void replaceWith(Credential next) {
        int port = url().getPort();
        server.close();
        present(next);
        server = listen(port);
    }

    @GET
    @Path("{path: .+}")
    public Response get(@Context ContainerRequestContext context, @PathParam("path") String path) {
        return post(context, path);
    }

    @POST
    @Path("{path: .+}")
    public Response post(@Context ContainerRequestContext context, @PathParam("path") String path) {
        Incoming request = Incoming.of(context);
        Call call = new Call(
                "/" + path,
                request.mediaType(),
                request.header("Accept"),
                request.body(Artifact.MAX_BYTES),
                request.clientChain());
        calls.add(call);
        return answers.getOrDefault(call.operation(), unknown -> text(404, "not served"))
                .apply(call);
    }

    @Override
    public void close() {
        server.close();
    }

    private HttpsServer listen(int port) {
        return new HttpsServer(new Endpoint(Endpoint.LOOPBACK, port), identity::get, new Routes(List.of(this)));
    }
}
