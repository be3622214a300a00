package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("masa key create")
class KeyCreateTest extends Terminal {
    private static final String CREATE = "key create --type ml-dsa-65 --product default --out @root.pem";

    @Test
    @DisplayName("gives a new product keys that rotate, are watched for expiry, and come back from a backup")
    void life() throws IOException {
        done("key create --type ML-DSA-44 --product meters --out @root.pem");
        done("product trust meters --idevid-ca @maker.pem");
        sell();
        Cert root = KeyFiles.certificates(file("root.pem")).get(0);
        Cert first = signerOf("issue", root);
        assertThat(List.of(root.key().type(), first.key().type())).containsOnly(Optional.of(KeyType.ML_DSA_44));

        ProductKeyFiles files =
                ProductKeyFiles.of(file("masa"), "meters", root.key().fingerprint());
        Files.move(files.folder().resolve("root.pem"), file("offline.pem"));
        Credential offline = KeyFiles.credential(file("offline.pem"), file("offline.pem"));
        KeyFiles.write(
                Roots.signerUnder(offline, KeyType.ML_DSA_44, Instant.now().minus(Duration.ofDays(20 * 365 - 5))),
                files.signing());
        assertThat(done("key list")).containsPattern("products.meters.signing +ML-DSA-44 .* (true|yes)");
        fails("key rotate --product meters --root @masa/keys/root.pem", 2, "peers would not trust");
        done("key rotate --product meters --root @offline.pem");
        Cert second = signerOf("renew", root);
        assertThat(second.key().type()).contains(KeyType.ML_DSA_44);
        assertThat(second).isNotEqualTo(first);

        done("backup @backup");
        target = "--dir @restored";
        done("restore @backup");
        assertThat(signerOf("renew", root)).isEqualTo(second);
    }

    @Test
    @DisplayName(
            "refuses a product that has had vouchers; forced, it is in force at once, for renewals too, and logged")
    void forced() throws IOException {
        try (Masa masa = open()) {
            masa.listen();
            sell();
            signerOf("issue", masa.voucherAnchors().get(0));
            fails("key rotate --product default", 1, "does not have its own signing key");
            fails(CREATE, 1, "has had vouchers");
            assertThat(file("root.pem")).doesNotExist();
            assertThat(file("masa/keys/products")).isEmptyDirectory();

            done(CREATE + " --force");
            Cert root = KeyFiles.certificates(file("root.pem")).get(0);
            assertThat(signerOf("renew", root).pem()).isEqualTo(done("key certificate products.default.signing"));
            assertThat(Json.write(masa.api().at("changes").get()).text())
                    .contains(root.key().fingerprint().hex());
            done("log verify");

            done("product set default pledge-knows-signer=true");
            fails("key rotate --product default", 1, "have the current signing certificate built in");
            assertThat(run("backup @backup").succeeded().err())
                    .containsPattern("private key of a root CA, keys/products/default-.*/root.pem");

            done("key create --type p384 --product default --out @root.pem --force");
            assertThat(column("key list", "type")).containsExactly("P-256", "P-256", "P-384");
            assertThat(ProductKeyFiles.of(file("masa"), "default", root.key().fingerprint())
                            .signing())
                    .exists();
        }
    }

    @Test
    @DisplayName("overwrites no key, replaces no root unasked, and leaves a key in the settings alone")
    void refusals() throws IOException {
        fails("key create --type ml-dsa-66 --product a --out @root.pem", 2, "ml-dsa-65");
        fails("key create --type p256 --product ../a --out @root.pem", 2, "is not a valid name");
        fails("key create --type p256 --product a --out @none/root.pem", 2, "an existing directory");
        fails("key create --type p256 --product a --out @maker.key", 2, "other than certificates");
        fails("key create --type p256 --product a --out @masa/voucher-ca.pem", 2, "read by the MASA itself");
        assertThat(file("masa")).doesNotExist();

        done(CREATE);
        Cert root = KeyFiles.certificates(file("root.pem")).get(0);
        fails(
                CREATE,
                1,
                "already has its own root, which may be in firmware. Its certificate is "
                        + ProductKeyFiles.anchorNameOf("default", root));
        Files.createSymbolicLink(file("link"), file("masa"));
        Files.createDirectories(file("masa/idevid-cas"));
        for (String own : List.of("link/voucher-ca.pem", "masa/idevid-cas/root.pem", "masa/keys/new.pem")) {
            fails("key create --type p256 --product a --out @" + own, 2, "read by the MASA itself");
        }
        Files.writeString(file("masa/masa.yaml"), "products: {a: {signing: {certificate: keys/signing.pem}}}");
        fails(
                "key create --type p256 --product a --out @a.pem --force",
                1,
                "masa.yaml gives the product a a signing key");
    }

    @Test
    @DisplayName("a key that the settings name later signs only if it is under the product's root")
    void changedSetting() throws IOException {
        done("key create --type ml-dsa-44 --product meters --out @root.pem");
        done("product trust meters --idevid-ca @maker.pem");
        sell();
        Cert root = KeyFiles.certificates(file("root.pem")).get(0);
        Path rootKey = ProductKeyFiles.of(file("masa"), "meters", root.key().fingerprint())
                .folder()
                .resolve("root.pem");
        Files.copy(file("masa/keys/signing.pem"), file("own.pem"));
        Files.writeString(
                file("masa/masa.yaml"),
                "products: {meters: {idevid-cas: [../maker.pem], signing: {certificate: ../own.pem}}}");
        fails("voucher issue A1 --owner acme --out @none", 1, "got no voucher");
        assertThat(done("product show meters")).contains("not under its root");

        Credential own = Roots.signerUnder(KeyFiles.credential(rootKey, rootKey), KeyType.ML_DSA_44, Instant.now());
        KeyFiles.write(own, file("own.pem"));
        assertThat(signerOf("issue", root)).isEqualTo(own.certificate());
    }

    @Test
    @DisplayName("a serial number that was listed before any CA is ordered under its product's root, or not at all")
    void listedEarly() throws IOException {
        Files.writeString(file("sold.csv"), "serial-number\nA1\n");
        done("owner add acme --domain-ca @domain.pem");
        done("device import @sold.csv --owner acme");
        done("key create --type ml-dsa-44 --product meters --out @root.pem");
        done("product trust meters --idevid-ca @maker.pem");
        Cert root = KeyFiles.certificates(file("root.pem")).get(0);
        assertThat(signerOf("issue", root)).isEqualTo(signerOf("renew", root));

        KeyFiles.write(ca("Other CA").chain(), file("other.pem"));
        done("product trust routers --idevid-ca @other.pem");
        assertThat(run("voucher issue A1 --owner acme --out @none").out()).contains("different roots");
        assertThat(signerOf(
                                "issue --idevid-issuer "
                                        + maker.certificate().key().keyId().hex(),
                                root)
                        .key()
                        .isPostQuantum())
                .isTrue();
    }

    @Test
    @DisplayName("a key whose file is lost is listed as faulty, and a backup says that it lacks it")
    void lostKey() throws IOException {
        done(CREATE);
        Cert root = KeyFiles.certificates(file("root.pem")).get(0);
        Files.delete(ProductKeyFiles.of(file("masa"), "default", root.key().fingerprint())
                .signing());
        assertThat(done("key list")).containsPattern("products.default.signing +ML-DSA-65 .* cannot load");
        fails("key certificate products.default.signing", 1, "cannot load");
        assertThat(run("backup @backup").succeeded().err())
                .contains("The backup does not include the key products.default.signing");
    }

    @Test
    @DisplayName("a classical root above an ML-DSA signer is refused by the MASA, by a pledge and by masa inspect")
    void classicalRoot() throws IOException {
        open().close();
        Credential signer = Roots.signerUnder(domain, KeyType.ML_DSA_65, Instant.now());
        Files.writeString(file("masa/masa.yaml"), "products: {a: {signing: {certificate: ../signer.pem}}}");
        for (Credential saved : List.of(signer, signer.withoutRoot())) {
            KeyFiles.write(saved, file("signer.pem"));
            fails("key list", 2, "chains to the classical CA");
        }
        Files.writeString(file("masa/masa.yaml"), "tls: {certificate: ../signer.pem}");
        fails("key list", 2, "which this server's TLS does not support");

        VoucherData data = VoucherData.voucher("A1")
                .with(Leaf.CREATED_ON, DateTime.of(Instant.now()))
                .with(Leaf.ASSERTION, Assertion.VERIFIED)
                .with(Leaf.NONCE, Nonce.random())
                .with(Leaf.PINNED_DOMAIN_CERT, maker.certificate());
        target = "--trust @domain.pem";
        for (Format format : Format.values()) {
            Bytes voucher = Signer.masa(signer, false).sign(data, format);
            assertThatThrownBy(() -> Artifact.read(voucher).verify(domain.chain(), Optional.empty()))
                    .hasMessageContaining("is not post-quantum");
            LocalFiles.write(file("v"), voucher);
            ProgramRun inspected = run("inspect @v");
            assertThat(inspected.status()).isEqualTo(1);
            assertThat(inspected.out()).contains("ML-DSA-65", "is not post-quantum");
        }
    }

    @Test
    @DisplayName("--key-type, which is an IDevID's, takes no ML-DSA")
    void idevids() {
        target = "";
        fails("pledge onboard --key-type ml-dsa-65", 2, "an IDevID cannot have an ML-DSA-65 key");
    }

    private void sell() {
        KeyFiles.write(idevid("A1").chain(), file("a1.pem"));
        done("owner add acme --domain-ca @domain.pem");
        done("device import @a1.pem --owner acme");
    }

    /** Orders or renews A1's voucher, and verifies it under the root. */
    private Cert signerOf(String verb, Cert root) {
        String out = "out-" + Bytes.random(4).hex();
        done("voucher " + verb + " A1 --owner acme --out @" + out);
        return Artifact.read(LocalFiles.read(file(out + "/A1.vcj"), Artifact.MAX_BYTES))
                .verify(List.of(root), Optional.of(Instant.now()))
                .leaf();
    }
}
