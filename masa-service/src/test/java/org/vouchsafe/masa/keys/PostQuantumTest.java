package org.vouchsafe.masa.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

@DisplayName("A MASA with ML-DSA products")
class PostQuantumTest extends BackOffice {
    private static final List<KeyType> SETS = List.of(KeyType.ML_DSA_44, KeyType.ML_DSA_65, KeyType.ML_DSA_87);

    @Test
    @DisplayName(
            "JDK 25's own ML-DSA accepts its vouchers and their chains, in each set and envelope, and no altered one")
    void independentVerifier(@TempDir Path folder) throws URISyntaxException {
        String classes = Path.of(JdkVerifier.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .toString();
        List<String> command = new ArrayList<>(List.of(Outside.java25(), "-cp", classes, JdkVerifier.class.getName()));
        List<String> expected = new ArrayList<>();
        for (KeyType type : SETS) {
            Line line = product();
            String root = saved(folder, giveRoot(line, type).der());
            String stranger = saved(
                    folder,
                    Roots.forVouchers(type, clock.instant()).certificate().der());
            for (Format format : Format.values()) {
                Bytes voucher = voucherOf(line, format).encoded();
                byte[] altered = voucher.toArray();
                altered[altered.length - 1000] = (byte) (altered[altered.length - 1000] == 'A' ? 'B' : 'A');
                command.addAll(List.of(
                        root,
                        saved(folder, voucher),
                        root,
                        saved(folder, Bytes.of(altered)),
                        stranger,
                        saved(folder, voucher)));
                expected.addAll(List.of(
                        "verified " + type,
                        "refused: bad signature",
                        "refused: Path does not chain with any of the trust anchors"));
            }
        }
        assertThat(ProgramRun.of(folder, command.toArray(String[]::new))
                        .succeeded()
                        .out()
                        .lines())
                .containsExactlyElementsOf(expected);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    @DisplayName(
            "it serves classical products beside them, reads each voucher back, and keeps no usable signature in a template")
    void sharedLog(Format format) {
        Line line = product();
        Cert root = giveRoot(line, KeyType.ML_DSA_44);
        List<Artifact> vouchers = List.of(voucherOf(line, format), voucherOf(line, format));
        Scene classical = new Scene(masa, maker, format);
        classical.issued(classical.data());

        for (Artifact voucher : vouchers) {
            assertThat(voucher.verify(List.of(root), Optional.of(clock.instant()))
                            .top())
                    .isEqualTo(root);
            String id = Json.write(
                            vouchersOf(voucher.data().serialNumber()).get(0).require("id"))
                    .text();
            assertThat(Bytes.fromBase64(
                            JsonMembers.text(admin.at("vouchers", id).get(), "voucher")))
                    .isEqualTo(voucher.encoded());
        }
        Bytes first = vouchers.get(0).encoded();
        String nearItsEnd =
                first.slice(first.length() - 1200, first.length() - 1100).hex();
        try (Database store = store()) {
            List<String> templates = store.read(sql -> sql.list(
                    "SELECT content FROM template", row -> row.bytes("content").hex()));
            assertThat(templates)
                    .anyMatch(template -> first.hex().startsWith(template))
                    .noneMatch(template -> template.contains(nearItsEnd));
        }
        assertThat(Json.write(admin.at("log", "verification").send("POST", json()))
                        .text())
                .contains("\"intact\":true");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    @DisplayName(
            "a nested ML-DSA-87 request with two chains of three is within the size limit, and refused only for its IDevID")
    void largestRequest(Format format) {
        Scene scene = new Scene(masa, maker, format);
        Credential issuing = scene.certificate("Issuing")
                .ca()
                .issuedBy(scene.certificate("Root").ca().selfSigned(KeyType.ML_DSA_87), KeyType.ML_DSA_87);
        scene.registrar = scene.certificate("Registrar").registrar().issuedBy(issuing, KeyType.ML_DSA_87);
        assertThat(scene.issued(scene.data()).pins()).hasSize(1);

        Credential plant = scene.certificate(unique("Plant"))
                .ca()
                .issuedBy(scene.certificate(unique("Maker")).ca().selfSigned(KeyType.ML_DSA_87), KeyType.ML_DSA_87);
        admin.at("products", unique("product"))
                .send("PATCH", json("idevid-cas", plant.top().pem()));
        scene.device = new CertBuilder(Name.of("Device").withSerialNumber(scene.serial), clock.instant())
                .issuedBy(plant, KeyType.ML_DSA_87);
        WebClient.Reply reply = scene.post(scene.byRegistrar(scene.data()));
        assertThat(reply.status()).isIn(403, 404);
        assertThat(reply.body().text()).contains("post-quantum IDevIDs are not supported");
    }

    @Test
    @DisplayName(
            "a root is refused for a product whose CA has had vouchers in another, and when this node has not got it")
    void refusedRoots() {
        Line old = product();
        voucherOf(old, Format.CMS);
        admin.at("products", old.name()).send("PATCH", json("idevid-cas", List.of()));
        Line moved = new Line(unique("product"), old.ca());
        admin.at("products", moved.name()).send("PATCH", json("idevid-cas", pem(old.ca())));
        declined(() -> giveRoot(moved, KeyType.ML_DSA_44), 409, "has had vouchers");

        ApiClient.Request route = admin.at("products", product().name(), "root");
        declined(
                () -> route.send("POST", json("key-sha256", "ab".repeat(32))),
                400,
                "cannot load a key under that root");
        declined(() -> route.send("POST", json("key-sha256", "../root")), 400, "64 hexadecimal digits");
    }

    @Test
    @DisplayName("a CA whose devices have had vouchers moves to no product with another root, even by way of a third")
    void movedCa() {
        Line meters = product();
        giveRoot(meters, KeyType.ML_DSA_44);
        voucherOf(new Line(meters.name(), caUnder(meters.ca())), Format.CMS);
        admin.at("products", meters.name()).send("DELETE", json());
        declined(() -> trust(unique("product"), meters.ca()), 409, "has a different root");
        trust(meters.name(), meters.ca());

        Line old = product();
        voucherOf(new Line(old.name(), caUnder(old.ca())), Format.CMS);
        admin.at("products", old.name()).send("DELETE", json());
        Line between = new Line(unique("product"), old.ca());
        trust(between.name(), old.ca());
        declined(() -> giveRoot(between, KeyType.ML_DSA_44), 409, "has had vouchers");
        admin.at("products", between.name()).send("DELETE", json());
        declined(() -> trust(meters.name(), old.ca()), 409, "has a different root");
    }

    @Test
    @DisplayName(
            "a new CA below a classical product's may serve an ML-DSA product, and does not fall back to the former")
    void newCaBelow() {
        Line old = product();
        voucherOf(new Line(old.name(), caUnder(old.ca())), Format.CMS);
        Line meters = new Line(unique("product"), caUnder(old.ca()));
        Cert root = giveRoot(meters, KeyType.ML_DSA_44);
        trust(meters.name(), meters.ca());
        assertThat(voucherOf(meters, Format.CMS)
                        .verify(List.of(root), Optional.empty())
                        .top())
                .isEqualTo(root);
        declined(() -> admin.at("products", meters.name()).send("DELETE", json()), 409, "has a different root");
    }

    @Test
    @DisplayName("after a change of key, the log still stores little more of a voucher than its signature")
    void storedSize() {
        Line line = product();
        Scene scene = new Scene(masa, line.ca(), Format.CMS);
        for (int keys = 0; keys < 2; keys++) {
            Cert root = ProductKeyFiles.create(masa.folder, line.name(), KeyType.ML_DSA_44, clock.instant());
            admin.at("products", line.name(), "root")
                    .send("POST", json("key-sha256", root.key().fingerprint().hex(), "force", true));
            for (int vouchers = 0; vouchers < 2; vouchers++) {
                assertThat(scene.post(scene.byRegistrar(scene.data())).status()).isEqualTo(200);
            }
        }
        try (Database store = store()) {
            List<Integer> sizes = store.read(sql -> sql.list(
                    "SELECT packed FROM voucher WHERE product = ?",
                    row -> row.bytes("packed").length(),
                    line.name()));
            assertThat(sizes).hasSize(4).allMatch(size -> size < 3000);
        }
    }

    private void trust(String product, Credential ca) {
        admin.at("products", product, "idevid-cas").send("POST", json("idevid-cas", pem(ca)));
    }

    private Cert giveRoot(Line line, KeyType type) {
        Cert root = ProductKeyFiles.create(masa.folder, line.name(), type, clock.instant());
        admin.at("products", line.name(), "root")
                .send("POST", json("key-sha256", root.key().fingerprint().hex()));
        return root;
    }

    private Artifact voucherOf(Line line, Format format) {
        Scene scene = new Scene(masa, line.ca(), format);
        WebClient.Reply reply = scene.post(scene.byRegistrar(scene.data()));
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        return Artifact.read(reply.body());
    }

    private static String saved(Path folder, Bytes content) {
        LocalFiles.writeUnsynced(folder.resolve(content.sha256().hex()), content);
        return content.sha256().hex();
    }
}
