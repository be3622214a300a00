package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.grpc.Status.Code.UNAVAILABLE;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.vouchsafe.ovgs.Client.refused;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.testing.Eventually;
import ovgs.v1.GetComponentsRequest;

@DisplayName("The listener")
class ListenerTest {
    private final Site site = Site.shared();

    @Test
    void keepsOneOrgFromTakingEveryPlaceAndFreesThemAgain() {
        Tenant hostile = Tenant.at(site);
        Tenant other = Tenant.at(site);
        List<ClientCall<byte[], byte[]>> calls = new ArrayList<>();
        AtomicInteger turnedAway = new AtomicInteger();
        for (int i = 0; i < Admission.PLACES_FOR_ONE_ORG + 3; i++) {
            calls.add(silentCall(
                    site.channel(),
                    hostile.admin(),
                    status -> turnedAway.addAndGet(status.getCode() == UNAVAILABLE ? 1 : 0)));
        }
        Eventually.holds("three are turned away", () -> turnedAway.get() == 3);
        refused(UNAVAILABLE, "too many calls", () -> hostile.admin().group(hostile.root()));
        other.admin().group(other.root());

        calls.forEach(call -> call.cancel("done", null));
        Eventually.holds(
                "its places are free",
                () -> catchThrowable(() -> hostile.admin().group(hostile.root())) == null);
    }

    @Test
    void endsAStreamWhoseRoleIsTakenAway() {
        Tenant acme = Tenant.at(site);
        String key = site.ca().certificate().der().base64();
        site.importing(
                IntStream.range(0, 600)
                        .mapToObj(i -> acme.name() + "-" + (1000 + i) + "," + key)
                        .collect(joining("\n", "serial-number,ek-certificate\n", "")),
                "owner",
                acme.name(),
                "product",
                "default",
                "allow-odd-serials",
                "true");
        Client reader = acme.account(acme.root(), USER_ROLE_REQUESTOR);
        Iterator<byte[]> stream = reader.send(
                "GetComponents",
                GetComponentsRequest.newBuilder()
                        .setGroupId(acme.root())
                        .build()
                        .toByteArray(),
                reader.credentials());
        stream.next();
        acme.admin().removeRole(reader, acme.root());
        refused(NOT_FOUND, "no group", () -> stream.forEachRemaining(each -> {}));
    }

    @Test
    void holdsClientsToItsSettings(@TempDir Path folder) throws IOException {
        try (Site strict = new Site(folder, """
                ovgs: {port: 0, ien: 32473, requests-per-second: 1, burst: 4}
                admin-listen: {port: 0}
                limits: {slow-client: 2s, connections-per-client: 2, exempt: none}
                """)) {
            Tenant acme = Tenant.at(strict);
            Tenant other = Tenant.at(strict);
            refused(
                    PERMISSION_DENIED,
                    "ovgs.staff",
                    () -> strict.token("admin", Optional.empty()).group(acme.root()));
            refused(
                    RESOURCE_EXHAUSTED,
                    "this org",
                    () -> IntStream.range(0, 1000).forEach(each -> acme.admin().group(acme.root())));
            other.admin().group(other.root());

            CompletableFuture<Status> dawdling = new CompletableFuture<>();
            ManagedChannel second = strict.newChannel();
            silentCall(second, other.admin(), dawdling::complete);
            assertThat(dawdling.join().getCode()).isEqualTo(UNAVAILABLE);

            try (Socket allowed = new Socket(Endpoint.LOOPBACK, strict.port());
                    Socket excess = new Socket(Endpoint.LOOPBACK, strict.port())) {
                SSLSocketFactory tls =
                        Tls.trusting(strict.masa.anchors(), Optional.empty()).getSocketFactory();
                assertThatThrownBy(
                                ((SSLSocket) tls.createSocket(excess, "localhost", strict.port(), true))
                                        ::startHandshake)
                        .isInstanceOf(IOException.class);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{port: 0} | ovgs.ien",
                "{ien: 1} | ovgs.port",
                "{port: 0, ien: acme} | whole number",
                "{port: 0, ien: 1, colour: red} | not known"
            })
    void needsSoundSettings(String section, String reason, @TempDir Path folder) {
        assertThatThrownBy(() -> new Site(folder, "ovgs: " + section)).hasMessageContaining(reason);
    }

    @Test
    void saysWhenItsPortIsTaken(@TempDir Path folder) {
        assertThatThrownBy(() -> new Site(folder, "ovgs: {ien: 1, port: " + site.port() + "}"))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("ovgs.port");
    }

    /** One that sends its headers, and then nothing. */
    private static ClientCall<byte[], byte[]> silentCall(
            ManagedChannel channel, Client client, Consumer<Status> onClose) {
        ClientCall<byte[], byte[]> call = channel.newCall(
                Rpc.descriptorOf("GetSerial").toBuilder()
                        .setType(MethodDescriptor.MethodType.UNKNOWN)
                        .build(),
                CallOptions.DEFAULT);
        call.start(
                new ClientCall.Listener<>() {
                    @Override
                    public void onClose(Status status, Metadata trailers) {
                        onClose.accept(status);
                    }
                },
                client.credentials());
        return call;
    }
}
