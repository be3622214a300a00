package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.MasaKeys;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("The roots for vouchers and for TLS")
class SeparateRootsTest extends Terminal {
    private static final List<String> HOSTS = List.of("127.0.0.1", "masa.example");

    @ParameterizedTest
    @EnumSource(Format.class)
    @DisplayName("in a new folder, a voucher from the TLS key does not verify under what devices hold")
    void newFolder(Format format) {
        assertThat(warningsAtStart()).isEmpty();
        Credential tls = key("keys/tls.pem");
        Cert root = key("keys/root.pem").certificate();
        assertThat(certificates("voucher-ca.pem")).containsExactly(root);
        assertThat(certificates("masa-ca.pem")).containsExactly(root, tls.top());
        voucher(key("keys/signing.pem"), format).verify(certificates("voucher-ca.pem"), Optional.empty());
        assertThatThrownBy(() -> voucher(tls, format).verify(certificates("voucher-ca.pem"), Optional.empty()))
                .isInstanceOf(VerificationException.class);
        try (Masa masa = open()) {
            assertThat(masa.anchors()).containsExactly(root, tls.top());
            assertThat(masa.voucherAnchors()).containsExactly(root);
            assertThat(isThisMasa(masa, tls, format)).isFalse();
        }
    }

    @Test
    @DisplayName("rotating keeps each key under its own root, whichever root a script gives")
    void rotationInNewFolder() throws IOException {
        open().close();
        List<Cert> before = certificates("masa-ca.pem");
        Files.move(file("masa/keys/root.pem"), file("root.pem"));
        done("key rotate --tls");
        assertThat(run("key rotate --tls --root @root.pem").succeeded().err())
                .contains("keys/tls-root.pem is used instead");
        assertThat(key("keys/tls.pem").top()).isEqualTo(before.get(1));

        Files.move(file("masa/keys/tls-root.pem"), file("tls-root.pem"));
        fails("key rotate --tls --root @root.pem", 2, "is the voucher root CA");
        fails("key rotate --tls", 2, "tls-root.pem. Give it with --root");
        fails("key rotate --root @tls-root.pem", 2, "peers would not trust");
        done("key rotate --tls --root @tls-root.pem");
        done("key rotate --root @root.pem");
        assertThat(List.of(key("keys/signing.pem").top(), key("keys/tls.pem").top()))
                .isEqualTo(before)
                .isEqualTo(certificates("masa-ca.pem"));
        assertThat(done("key separate")).contains("Nothing was changed");
    }

    @Test
    @DisplayName("with one root, rotating keeps the root that clients trust, and names the way out")
    void rotationWithOneRoot() {
        Credential root = oneRoot();
        for (String command : List.of("key rotate --tls", "key rotate --tls --root @masa/keys/root.pem")) {
            assertThat(run(command).succeeded().err()).contains("masa key separate");
            assertThat(key("keys/tls.pem").top()).isEqualTo(root.certificate());
        }
        done("key rotate");
        assertThat(certificates("masa-ca.pem")).isEqualTo(root.chain());
    }

    @Test
    @DisplayName("one root is warned of, and separated while the server runs, with that root's key offline")
    void separation() throws IOException {
        Credential root = oneRoot();
        Files.move(file("masa/keys/root.pem"), file("root.pem"));
        Credential signing = key("keys/signing.pem");
        Cert old = key("keys/tls.pem").certificate();
        assertThat(warningsAtStart()).singleElement().asString().contains("masa key separate");
        try (Masa masa = open()) {
            URI url = masa.listen();
            assertThat(masa.voucherAnchors()).isEqualTo(root.chain());
            done("key separate --prepare");
            List<Cert> given = certificates("masa-ca.pem");
            assertThat(key("keys/tls.pem").certificate()).isEqualTo(old);
            call(url, given);

            assertThat(run("key separate").succeeded().err()).contains("destroy every copy");
            call(url, given);
            assertThat(certificates("masa-ca.pem"))
                    .isEqualTo(given)
                    .containsExactly(root.certificate(), key("keys/tls.pem").top());
        }
        assertThat(certificates("voucher-ca.pem")).isEqualTo(root.chain());
        assertThat(key("keys/signing.pem").chain()).isEqualTo(signing.chain());
        assertThat(key("keys/tls.pem").certificate().hosts()).isEqualTo(old.hosts());
        assertThat(warningsAtStart()).isEmpty();
        done("key rotate --tls --root @root.pem");
        assertThat(key("keys/tls.pem").top()).isNotEqualTo(root.certificate());
    }

    @Test
    @DisplayName("separating takes no root that devices trust, and makes no second one behind the clients' backs")
    void separationRefused() throws IOException {
        Credential root = oneRoot();
        KeyFiles.write(
                new CertBuilder(Name.of("Below"), Instant.now()).ca().issuedBy(root, KeyType.P256), file("below.pem"));
        fails("key separate --root @masa/keys/root.pem", 2, "is trusted for vouchers");
        fails("key separate --root @below.pem", 2, "is trusted for vouchers");
        assertThat(certificates("masa-ca.pem")).isEqualTo(root.chain());
        done("key separate --prepare");
        Files.move(file("masa/keys/tls-root.pem"), file("tls-root.pem"));
        fails("key separate", 2, "Give it with --root");
        Files.writeString(file("masa/masa.yaml"), "signing: {certificate: keys/tls.pem}");
        fails("key separate --root @tls-root.pem", 1, "one key for TLS and for vouchers");
        Files.writeString(file("masa/masa.yaml"), "");
        done("key separate --root @tls-root.pem");
        assertThat(certificates("masa-ca.pem")).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    @DisplayName("with one root, no TLS key, present or former, passes for this MASA; a former signing key does")
    void inspections(Format format) {
        Credential root = oneRoot();
        Credential present = named("Server").issuedBy(root, KeyType.P256);
        Credential former = named("Server").purposes(KeyPurpose.SERVER_AUTH).issuedBy(root, KeyType.P256);
        Credential ours = key("keys/tls.pem");
        KeyFiles.write(present, file("masa/keys/tls.pem"));
        try (Masa masa = open()) {
            assertThat(List.of(present, former, ours)).noneMatch(each -> isThisMasa(masa, each, format));
            assertThat(List.of(key("keys/signing.pem"), MasaKeys.signing(root, Instant.now())))
                    .allMatch(each -> isThisMasa(masa, each, format));
        }
        KeyFiles.write(former, file("masa/keys/signing.pem"));
        try (Masa masa = open()) {
            assertThat(isThisMasa(masa, former, format)).isTrue();
        }
    }

    @Test
    @DisplayName(
            "masa inspect distrusts our own TLS certificate as a signer, and not another MASA's that does both jobs")
    void inspect() {
        Credential root = oneRoot();
        target = "--trust @masa/masa-ca.pem";
        LocalFiles.write(file("v"), voucher(key("keys/tls.pem"), Format.CMS).encoded());
        ProgramRun refused = run("inspect @v");
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.out()).contains("a key for TLS");
        Credential both = named("Other MASA").purposes(KeyPurpose.SERVER_AUTH).issuedBy(root, KeyType.P256);
        LocalFiles.write(file("v"), voucher(both, Format.CMS).encoded());
        done("inspect @v");
    }

    /** A folder as it was made when one root was above both keys. */
    private Credential oneRoot() {
        Credential root = Roots.forVouchers(Instant.now());
        LocalFiles.createPrivateFolder(file("masa/keys"));
        KeyFiles.write(root, file("masa/keys/root.pem"));
        KeyFiles.write(MasaKeys.signing(root, Instant.now()), file("masa/keys/signing.pem"));
        KeyFiles.write(MasaKeys.tls(root, HOSTS, Instant.now()), file("masa/keys/tls.pem"));
        KeyFiles.write(root.chain(), file("masa/masa-ca.pem"));
        open().close();
        return root;
    }

    private List<String> warningsAtStart() {
        List<String> warnings = new ArrayList<>();
        Logger log = Logger.getLogger(MasaKeys.class.getName());
        log.setLevel(Level.WARNING);
        log.setFilter(record -> !warnings.add(record.getMessage()));
        try (Masa masa = open()) {
            masa.listen();
        } finally {
            log.setFilter(null);
            log.setLevel(null);
        }
        return warnings;
    }

    private void call(URI url, List<Cert> anchors) throws IOException {
        String token = Files.readString(file("masa/admin-token")).strip();
        ApiClient.remote(url, Tls.trusting(anchors, Optional.empty()), token)
                .at("whoami")
                .get();
    }

    private boolean isThisMasa(Masa masa, Credential signer, Format format) {
        Item.Members report = masa.api()
                .at("inspections")
                .send(
                        "POST",
                        new ByteArrayInputStream(
                                voucher(signer, format).encoded().toArray()));
        Item.Members check = JsonMembers.objects(report, "checks").stream()
                .filter(each -> JsonMembers.text(each, "title").equals("the signer is this MASA"))
                .findFirst()
                .orElseThrow();
        assertThat(report.require("trust").asMembers("trust").require("valid")).isEqualTo(check.require("passed"));
        return check.require("passed").equals(Item.of(true));
    }

    private Artifact voucher(Credential signer, Format format) {
        VoucherData data = VoucherData.voucher("A1")
                .with(Leaf.CREATED_ON, DateTime.of(Instant.now()))
                .with(Leaf.ASSERTION, Assertion.VERIFIED)
                .with(Leaf.NONCE, Nonce.random())
                .with(Leaf.PINNED_DOMAIN_CERT, domain.certificate());
        return Artifact.read(Signer.masa(signer, false).sign(data, format));
    }

    private static CertBuilder named(String name) {
        return new CertBuilder(Name.of(name), Instant.now());
    }

    private Credential key(String name) {
        return KeyFiles.credential(file("masa/" + name), file("masa/" + name));
    }

    private List<Cert> certificates(String name) {
        return KeyFiles.certificates(file("masa/" + name));
    }
}
