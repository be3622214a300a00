package org.vouchsafe.ovgs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.VoucherData;
import ovgs.v1.GetOwnershipVoucherResponse;

/** A real MASA that serves OVGS on loopback, and what its manufacturer's staff do to it. */
final class Site implements AutoCloseable {
    static final String IEN = "32473";
    static final String ON = "ovgs: {port: 0, ien: " + IEN + ", requests-per-second: 1000000}\n";

    private static Site shared;

    final Path folder;
    final TestClock clock;
    final Masa masa;
    final URI url;
    final ApiClient admin;
    private final List<ManagedChannel> channels = new ArrayList<>();

    Site(Path folder, String settings) {
        this(folder, settings, new TestClock(), Optional.empty());
    }

    Site(Path folder, String settings, TestClock clock, Optional<String> database) {
        this.folder = folder;
        this.clock = clock;
        Home home = Home.take(folder);
        LocalFiles.write(folder.resolve(Masa.SETTINGS), Bytes.utf8(settings));
        masa = Masa.open(
                home,
                new ServeOptions(Optional.of(Endpoint.LOOPBACK), Optional.of(0), database, List.of(), clock),
                OvgsServer::listen);
        url = home.occupy(masa::listen);
        admin = masa.api();
    }

    /** One for all tests that need no settings of their own. Each makes its own owners. */
    static synchronized Site shared() {
        if (shared == null) {
            shared = new Site(Folders.scratch(), ON);
            shared.admin
                    .at("products", "default")
                    .send("PATCH", json("idevid-cas", shared.ca().certificate().pem()));
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                shared.close();
                Folders.delete(shared.folder);
            }));
        }
        return shared;
    }

    static String unique(String kind) {
        return kind + "-" + Bytes.random(5).hex();
    }

    /** An object of names and values in turn. */
    static JsonBuilder json(Object... members) {
        JsonBuilder view = new JsonBuilder();
        for (int i = 0; i < members.length; i += 2) {
            view.put((String) members[i], members[i + 1]);
        }
        return view;
    }

    CertBuilder certificate() {
        return new CertBuilder(Name.of(unique("Domain")), clock.instant());
    }

    Credential ca() {
        return certificate().ca().selfSigned(KeyType.P256);
    }

    Instant inDays(int days) {
        return clock.instant().plus(Duration.ofDays(days));
    }

    /** A product with a CA of its own. */
    String product(Object... settings) {
        String name = unique("product");
        admin.at("products", name)
                .send(
                        "PATCH",
                        json(settings).put("idevid-cas", ca().certificate().pem()));
        return name;
    }

    Item.Members importing(String sheet, String... options) {
        ApiClient.Request request = admin.at("imports");
        for (int i = 0; i < options.length; i += 2) {
            request.with(options[i], Optional.of(options[i + 1]));
        }
        return request.send("POST", new ByteArrayInputStream(sheet.getBytes(UTF_8)));
    }

    void alter(String serial, String action, Object... body) {
        admin.at("devices", serial, action).send("POST", json(body));
    }

    List<Item.Members> vouchersOf(String serial) {
        return admin.at("vouchers")
                .with("serial-number", Optional.of(serial))
                .all()
                .toList();
    }

    /** The holder of a new token. */
    Client token(String role, Optional<String> owner, Object... more) {
        Item.Members made = admin.at("tokens")
                .send(
                        "POST",
                        json(more)
                                .put("name", unique("token"))
                                .put("role", role)
                                .put("owner", owner));
        return new Client(this, made);
    }

    void revoke(Client client) {
        admin.at("tokens", client.name()).send("DELETE", json());
    }

    ApiClient api(Client client) {
        return ApiClient.remote(url, Tls.trusting(masa.anchors(), Optional.empty()), client.secret());
    }

    WebClient.Reply send(HttpRequest.Builder request) {
        return Threads.await(
                new WebClient(() -> Tls.trusting(masa.anchors(), Optional.empty()), Duration.ofMinutes(1), 1 << 20)
                        .send(request));
    }

    WebClient.Reply signIn(Client client) {
        URI page = URI.create(masa.console() + "/sign-in");
        WebClient.Reply form = send(HttpRequest.newBuilder(page));
        String csrf = Pattern.compile("name=\"csrf\" value=\"([^\"]*)")
                .matcher(form.body().text())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        return send(HttpRequest.newBuilder(page)
                .header("Cookie", cookiesOf(form))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(
                        "csrf=" + ApiClient.encode(csrf) + "&token=" + client.secret())));
    }

    /** A page of the console, as the client is shown it. */
    String page(Client client, String address) {
        return send(HttpRequest.newBuilder(URI.create(masa.console() + "/" + address))
                        .header("Cookie", cookiesOf(signIn(client))))
                .body()
                .text();
    }

    private static String cookiesOf(WebClient.Reply reply) {
        return reply.headers().allValues("Set-Cookie").stream()
                .map(cookie -> cookie.split(";", 2)[0])
                .collect(joining("; "));
    }

    /** A voucher's data, verified under the MASA's anchor. */
    VoucherData verified(GetOwnershipVoucherResponse response) {
        Artifact voucher = Artifact.read(Bytes.of(response.getVoucherCms().toByteArray()));
        assertThat(voucher.format()).isEqualTo(Format.CMS);
        voucher.verify(masa.voucherAnchors(), Optional.of(clock.instant()));
        return voucher.data();
    }

    int port() {
        return masa.otherAddresses().get(0).getPort();
    }

    synchronized ManagedChannel channel() {
        return channels.isEmpty() ? newChannel() : channels.get(0);
    }

    synchronized ManagedChannel newChannel() {
        String anchors = masa.anchors().stream().map(Cert::pem).collect(joining());
        try {
            channels.add(NettyChannelBuilder.forAddress(
                            new InetSocketAddress(Endpoint.LOOPBACK, port()),
                            TlsChannelCredentials.newBuilder()
                                    .trustManager(new ByteArrayInputStream(anchors.getBytes(UTF_8)))
                                    .build())
                    .flowControlWindow(64 << 10)
                    .disableRetry()
                    .build());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return channels.get(channels.size() - 1);
    }

    @Override
    public void close() {
        channels.forEach(ManagedChannel::shutdownNow);
        masa.close();
    }
}
