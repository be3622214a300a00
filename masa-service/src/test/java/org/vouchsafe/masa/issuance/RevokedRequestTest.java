package org.vouchsafe.masa.issuance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.revocation.Publisher;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Format;

@DisplayName("RFC 8995 section 5.5.3: revocation, as a registrar meets it")
class RevokedRequestTest extends BackOffice {
    @ParameterizedTest
    @EnumSource
    @DisplayName("a device whose IDevID is revoked gets no voucher, and one of unknown status gets 503")
    void device(Publisher.Way way) throws IOException {
        try (Publisher publisher = new Publisher(maker, clock)) {
            Scene scene = scene();
            scene.device = idevid(scene, publisher, way, maker);
            scene.issued(scene.data());
            publisher.revoke(scene.device);
            clock.advance(Duration.ofMinutes(10));
            scene.refused(scene.data(), 403, "has been revoked");
            publisher.site.remove("/" + way);
            clock.advance(Publisher.LIFE);
            scene.refused(scene.data(), 403, "has been revoked");
            scene.device = idevid(scene, publisher, way, maker);
            scene.refused(scene.data(), 503, "cannot determine whether");
            assertThat(vouchersOf(scene.serial)).hasSize(1);
        }
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("an owner's registrar that is revoked gets no voucher")
    void registrar(Publisher.Way way) throws IOException {
        Scene scene = scene();
        try (Publisher publisher = new Publisher(scene.domainCa, clock)) {
            scene.registrar = registrar(scene, publisher, way);
            sell(scene);
            scene.issued(scene.data());
            publisher.revoke(scene.registrar);
            clock.advance(Duration.ofMinutes(10));
            scene.refused(scene.data(), 403, "has been revoked");
        }
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("no URL of a stranger's is fetched: not a claimant's, not a false owner's, and not a false IDevID's")
    void stranger(Publisher.Way way) throws IOException {
        Scene scene = scene();
        try (Publisher publisher = new Publisher(scene.domainCa, clock)) {
            scene.registrar = registrar(scene, publisher, way);
            scene.issued(scene.data());
            sell(elsewhere(scene));
            scene.refused(scene.data(), 403, "has an owner");
            scene.device = idevid(scene, publisher, way, TestMasa.ca("Maker CA", clock));
            assertThat(scene.post(scene.byRegistrar(scene.data())).status()).isIn(403, 404);
            assertThat(publisher.site.requests()).isEmpty();
        }
    }

    @Test
    @DisplayName(
            "behind a proxy on its own machine, a MASA on loopback keeps owners' URLs out of loopback, and its metrics closed")
    void behindAProxy(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), "trusted-proxies: [loopback]");
        try (TestMasa proxied = new TestMasa(folder, new TestClock(), trusted());
                Publisher publisher = new Publisher(maker, clock)) {
            Scene scene = new Scene(proxied, maker, Format.CMS);
            scene.registrar = registrar(scene, publisher, Publisher.Way.CRL);
            proxied.masa.api().at("owners").send("POST", json("name", "acme", "anchors", pem(scene.domainCa)));
            proxied.masa
                    .api()
                    .at("imports")
                    .with("owner", Optional.of("acme"))
                    .send("POST", new ByteArrayInputStream(scene.serial.getBytes(UTF_8)));
            scene.refused(scene.data(), 503, "not allowed to contact");
            assertThat(publisher.site.requests()).isEmpty();
            assertThat(proxied.get("/metrics").status()).isEqualTo(401);
        }
    }

    private Credential idevid(Scene scene, Publisher publisher, Publisher.Way way, Credential ca) {
        return publisher
                .namedIn(new CertBuilder(Name.of("Device").withSerialNumber(scene.serial), clock.instant()), way)
                .issuedBy(ca, KeyType.P256);
    }

    private static Credential registrar(Scene scene, Publisher publisher, Publisher.Way way) {
        return publisher
                .namedIn(scene.certificate("Registrar").registrar(), way)
                .issuedBy(scene.domainCa, KeyType.P256);
    }
}
