package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

class AdminCommandsTest extends Terminal {
    @ParameterizedTest
    @ValueSource(strings = {"offline", "running", "remote"})
    void aDeviceIsSoldOrderedForRenewedAndResold(String mode) throws IOException {
        try (Masa masa = open()) {
            if (mode.equals("offline")) {
                masa.close();
            } else {
                URI url = masa.listen();
                target = mode.equals("remote") ? remote(url, "masa/admin-token") : target;
            }
            Files.writeString(file("sold.csv"), "S/N\n007\n008\n");
            done("owner add acme --domain-ca @domain.pem");
            done("owner add buyer --domain-ca @maker.pem");
            assertThat(done("device import @sold.csv --owner acme")).contains("2 added");
            done("voucher issue --owner acme --pin @domain.pem --expires 30d --from @sold.csv --out @out");
            Artifact voucher = Artifact.read(LocalFiles.read(file("out/007.vcj"), 9999));
            voucher.verify(masa.anchors(), Optional.of(Instant.now()));
            assertThat(voucher.data().get(Leaf.PINNED_DOMAIN_CERT)).hasValue(domain.certificate());

            done("device transfer 007 --to buyer --from acme");
            fails("device release 007 --from acme", 1, "belongs to buyer");
            assertThat(fails("voucher renew --owner acme 007 008 --format cose --out @out", 1, "1 of 2")
                            .out())
                    .contains("no device");
            assertThat(file("out").toFile().list()).containsExactlyInAnyOrder("007.vcj", "008.vcj", "008.vch");
            assertThat(column("device list", "owner")).containsExactly("buyer", "acme");
            // The renewal is newest. The vouchers of one order are signed side by side, and logged as they finish.
            assertThat(column("log", "serial-number")).startsWith("008").containsExactlyInAnyOrder("008", "008", "007");
        }
    }

    @Test
    void anOwnersTokenOrdersUntilItIsRevoked() throws IOException {
        try (Masa masa = open()) {
            String theirs = remote(masa.listen(), "token");
            String staff = target;
            KeyFiles.write(idevid("A1").chain(), file("a1.pem"));
            done("owner add acme --domain-ca @domain.pem");
            done("device import @a1.pem --owner acme");
            Files.writeString(file("token"), done("token create portal --role owner --owner acme"));
            target = theirs;
            assertThat(done("voucher issue A1 --format jws --out @out")).contains("A1.vjj");
            fails("device release A1", 1, "is not allowed to do this");
            target = staff;
            done("token revoke portal");
            target = theirs;
            fails("device list", 1, "revoked");
        }
    }

    @Test
    void anOwnerKeepsTheirOwnTokensAndRenewsWhatExpires() throws IOException {
        try (Masa masa = open()) {
            URI url = masa.listen();
            Files.writeString(file("sold.csv"), "S/N\nA1\nA2\n");
            done("owner add acme --domain-ca @domain.pem");
            done("device import @sold.csv --owner acme");
            Files.writeString(file("mailed"), done("token create portal --role owner --owner acme"));
            target = remote(url, "mailed");

            Files.writeString(file("mailed"), done("token rotate"));
            Files.writeString(file("ci"), done("token create ci --expires 1d"));
            assertThat(column("token list --in-force", "made-by")).containsExactly("portal", "");
            done("voucher issue A1 --expires 2d --out @out");
            assertThat(done("owner expiring acme")).contains("A1", "acme/ci");
            Files.writeString(file("due.csv"), done("device export --expires-within 7d"));
            assertThat(done("voucher renew --from @due.csv --out @out"))
                    .contains("A1")
                    .doesNotContain("A2");
            done("key anchors --out @trust");
            assertThat(KeyFiles.certificates(file("trust/masa-ca.pem"))).isEqualTo(masa.anchors());
            fails("owner webhook set acme file:///etc", 2, "is not an http");
            assertThat(done("token revoke-made-by portal")).contains("acme/ci");

            target = remote(url, "ci");
            fails("device list", 1, "revoked");
        }
    }

    @Test
    void anImportSaysWhatItUnderstoodAndAnOrderReadsTheSameSheet() throws IOException {
        Files.writeString(file("erp.csv"), "Asset,Account,Product\nFX-1,acme,Router\n");
        done("owner add acme --domain-ca @domain.pem");
        fails("device import @erp.csv --column owner", 2, "NAME=HEADING");
        assertThat(done("device import @erp.csv --column serial=Asset --column owner=Account --ignore-column Product"))
                .contains("Devices with no owner: 0.", "owner from \"Account\"", "Ignored: \"Product\"");
        String order = "voucher issue --owner acme --from @erp.csv --column serial-number=Asset --out @out";
        assertThat(fails(order, 1, "1 of 1").out()).contains("specifies the product \"Router\"");
        done(order + " --ignore-column Product");
    }

    @Test
    void noSerialNumberNamesAFileOutsideTheFolderOrAnothersFile() throws IOException {
        List<String> serials = List.of("../up1", "/abs1", "..", "a\\b1", "ab1", "AB1", "a%2Fb", "a/b", "9".repeat(255));
        Files.writeString(file("odd.csv"), "serial\n" + String.join("\n", serials));
        done("owner add acme --domain-ca @domain.pem");
        done("device import @odd.csv --owner acme");
        List<Path> files = column("voucher issue --owner acme --from @odd.csv --out @out", "file").stream()
                .map(Path::of)
                .toList();
        assertThat(files).allMatch(each -> each.normalize().getParent().equals(file("out")));
        assertThat(files.stream().map(each -> each.toString().toLowerCase(Locale.ROOT)))
                .doesNotHaveDuplicates();
        assertThat(files.stream()
                        .map(each -> Artifact.read(LocalFiles.read(each, 9999))
                                .data()
                                .serialNumber()))
                .isEqualTo(serials);
    }

    @Test
    void aFolderOfCertificatesIsImportedAndBadInputIsStatus2() throws IOException {
        try (Masa masa = open()) {
            masa.listen();
            Files.createDirectories(file("lot/more"));
            KeyFiles.write(idevid("F1"), file("lot/f1.pem"), file("lot/f1.key"));
            Files.write(
                    file("lot/more/f2.der"), idevid("F2").certificate().der().toArray());
            Files.writeString(file("bad.csv"), "serial\nF3\n1.23E+11\n");
            assertThat(done("device import @lot --dry-run")).contains("nothing was changed", "F2");
            assertThat(done("device import @lot")).contains("2 added");
            fails("device import @bad.csv", 2, "line 3");
            fails("device import @missing.csv", 2, "no such file");
            fails("voucher issue --owner acme --out @out", 2, "specify 1 to");
            assertThat(column("device list", "serial-number")).containsExactly("F1", "F2");
            done("owner add acme --domain-ca @domain.pem");
            assertThat(done("device import @lot --owner acme")).contains("2 sold to a first owner, 0 transferred");
            assertThat(done("device history F1")).contains("sold").doesNotContain("transferred");
            assertThat(done("device show F1")).contains("sold").doesNotContain("transferred");
            assertThat(column("device history F1", "action")).contains("transferred");
        }
    }

    @Test
    void aPrivateKeyAnywhereInABundleIsNotUploaded() throws IOException {
        String certificates = idevid("K1").certificate().pem().repeat(60);
        Files.writeString(file("bundle.pem"), certificates + Files.readString(file("maker.key")));
        Item.Members received = Uploads.post(
                ApiClient.within(new Routes(List.of(new Echo())), Caller.local())
                        .at("echo"),
                file("bundle.pem"));
        assertThat(JsonMembers.text(received, "body")).isEqualTo(certificates);
    }

    private static String remote(URI url, String tokenFile) {
        return "--url " + url + " --ca @masa/masa-ca.pem --token-file @" + tokenFile;
    }

    /** Answers with what it was sent. */
    @jakarta.ws.rs.Path("/api/v1/echo")
    public static final class Echo {
        @POST
        public Response echo(@Context ContainerRequestContext context) {
            return ApiCall.reply(new JsonBuilder()
                    .put("body", new ApiCall(context).request().body(1 << 20).text()));
        }
    }
}
