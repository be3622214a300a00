package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;

@DisplayName("RFC 8995 section 5.6: every voucher is logged before it is given out")
class DurabilityTest extends WithLiveMasa {
    @Override
    protected Map<String, String> products(Path folder) {
        return Map.of("default", "claim: first-claim, idevid-issuer: always");
    }

    @InEachEnvelope
    @DisplayName("when the record cannot be written: 503, no voucher and no claim; and service resumes with the store")
    void storeFails(Format format) {
        Scene scene = scene(format);
        try (Database store = store()) {
            store.change(sql -> sql.update("ALTER TABLE voucher ADD CONSTRAINT broken CHECK (id < 0) NOCHECK"));
            WebClient.Reply reply = scene.post(scene.byRegistrar(scene.data()));
            store.change(sql -> sql.update("ALTER TABLE voucher DROP CONSTRAINT broken"));
            Scene.refused(reply, 503, "the database is unavailable");
            assertThat(reply.headers().firstValue("Retry-After")).isPresent();
            assertThat(reply.body().text()).doesNotContainIgnoringCase("constraint");
        }
        Scene later = elsewhere(scene);
        later.issued(later.data());
        assertThat(logOf(later, later.data()).events()).hasSize(1);
    }

    @Test
    @DisplayName("after a restart the store has each voucher byte for byte, and claims, keys and trusted CAs remain")
    void restart() {
        Scene first = scene(Format.CMS);
        List<Bytes> answered = new ArrayList<>();
        for (Format format : Format.values()) {
            for (int i = 0; i < 3; i++) {
                first.nonce = Nonce.random();
                answered.add(accepting(first, format.mediaType()).body());
            }
        }
        List<Cert> anchors = masa.masa.anchors();
        masa.close();
        masa = new TestMasa(masa.folder, clock);
        List<Bytes> stored = new ArrayList<>();
        try (Database store = store();
                VoucherLog log = new VoucherLog(store)) {
            log.forEachOf(first.serial, each -> stored.add(each.voucher()));
        }
        assertThat(stored).hasSize(9).isEqualTo(answered);
        assertThat(masa.masa.anchors()).isEqualTo(anchors);
        Scene rival = elsewhere(first);
        rival.refused(rival.data(), 403, "another domain claimed the device first");
    }

    @InEachEnvelope
    @DisplayName("RFC 8366 section 5.3: a product may have idevid-issuer in every voucher, though there is one CA")
    void issuerAlways(Format format) {
        Scene scene = scene(format);
        assertThat(scene.issued(scene.data()).get(Leaf.IDEVID_ISSUER))
                .isEqualTo(scene.data().get(Leaf.IDEVID_ISSUER));
    }

    @Test
    @DisplayName("a refusal is kept, through a restart, with its serial number, check, reason and client")
    void refusalKept() {
        Scene scene = scene(Format.JWS);
        String reason = scene.post(scene.byRegistrar(scene.data().with(Leaf.NONCE, Nonce.random())))
                .excerpt();
        masa.close();
        masa = new TestMasa(masa.folder, clock);
        try (Database store = store()) {
            Optional<String> serial = Optional.of(scene.serial);
            assertThat(new RefusalLog(store)
                            .list(serial, Page.Request.first(10))
                            .items())
                    .containsExactly(new RefusalLog.Entry(clock.instant(), serial, "nonce", reason, "127.0.0.1"));
        }
    }

    @Test
    @DisplayName("the record of refusals is bounded in what waits, in what is kept and in the size of each")
    void refusalsBounded() {
        try (Database store = store()) {
            RefusalLog log = new RefusalLog(store);
            int accepted = 0;
            while (accepted <= RefusalLog.KEPT) {
                while (log.add(refusal("number " + accepted))) {
                    accepted++;
                    assertThat(accepted).isLessThan(2 * RefusalLog.KEPT);
                }
                log.flush();
            }
            log.add(refusal("\u001b" + "x".repeat(100_000)));
            List<String> kept = Page.all(page -> log.list(Optional.empty(), page))
                    .map(RefusalLog.Entry::reason)
                    .toList();
            assertThat(kept).hasSize(RefusalLog.KEPT).doesNotContain("number 0");
            assertThat(kept.get(0)).hasSizeLessThan(1100).doesNotContain("\u001b");
            assertThat(kept.get(1)).isEqualTo("number " + (accepted - 1));
        }
    }

    @Test
    @DisplayName("keys, settings and the store are for their owner alone")
    void permissions() throws IOException {
        for (String name : List.of("keys", "keys/root.pem", "keys/signing.pem", "keys/tls.pem", "store")) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(masa.folder.resolve(name))))
                    .as(name)
                    .endsWith("------");
        }
        assertThat(masa.folder.resolve("masa-ca.pem")).content().doesNotContain("PRIVATE");
    }

    private RefusalLog.Entry refusal(String reason) {
        return new RefusalLog.Entry(clock.instant(), Optional.empty(), "request", reason, "127.0.0.1");
    }
}
