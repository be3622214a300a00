package org.vouchsafe.registrar.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;

@DisplayName("The registrar's console")
class RegistrarScreensTest extends WithRegistrar {
    private static final String MARKUP = "<b>&x=\"1\"/+";

    private Visitor admin;

    @Override
    protected String settings() {
        return "admit: approved\n";
    }

    @BeforeAll
    void signIn() {
        admin = new Visitor(site, "admin");
    }

    @Test
    void approvingInBulkLeavesWhatWasDeniedMeanwhileAndWhatThePageDidNotShow() {
        Device first = waiting(acme.mint("BULK-1" + MARKUP));
        Device denied = waiting(acme.mint("BULK-2"));
        String page = admin.page("pledges?search=BULK");
        Device twin = waiting(globex.mint(first.serial()));
        site.rule("deny", denied);

        admin.submit(
                "pledges",
                "do",
                "approve-shown",
                "shown-0",
                Visitor.fieldIn(page, "shown-0"),
                "shown-1",
                Visitor.fieldIn(page, "shown-1"));

        assertThat(admin.page("pledges")).contains("Pledges approved: 1.", "no longer awaiting approval: 1.");
        assertThat(Stream.of(first, denied, twin).map(site::state))
                .containsExactly("approved", "denied", "awaiting-approval");
        assertPage(
                admin.submit("pledges", "do", "approve-ticked", "shown-0", Visitor.fieldIn(page, "shown-0")),
                400,
                "Select the pledges");
    }

    @Test
    void aDeviceThatHasNotCalledIsDeniedAndThenApprovedInstead() {
        Device stolen = device();
        Device found = device();
        for (Device each : List.of(stolen, found)) {
            admin.submit("denials", "do", "deny", "device", " " + each.serial() + " ", "manufacturer", "acme");
        }

        admin.submit("denials", "do", "approve", "serial-number", found.serial(), "manufacturer", "acme");

        assertThat(stolen.ask().status()).isEqualTo(403);
        assertThat(found.ask().status()).isEqualTo(200);
    }

    @Test
    void aListIsImportedForOneManufacturer() {
        admin.submit("import-list", "do", "import", "file-text", "LISTED-1\nLISTED-2", "manufacturer", "acme");

        assertThat(device(acme.mint("LISTED-2")).ask().status()).isEqualTo(200);
        assertThat(device(globex.mint("LISTED-2")).ask().status()).isEqualTo(202);
    }

    @Test
    void whatIsNoVoucherIsRefusedWithItsReason() {
        assertPage(load(Bytes.utf8("hello")), 400, "the file");
        assertPage(load(Bytes.fromHex("504b0304")), 400, "The zip file is damaged");
        assertPage(admin.get("certificates?get=csv&status=nonsense"), 400, "status");
    }

    @Test
    void anAuditorSeesEveryPageWithNamesAsTextAndChangesNothing() {
        Device device = waiting(acme.mint("AUDIT" + MARKUP));
        site.rule("approve", device);
        String certificate = "certificate?number="
                + device.imprint().ldevid().certificate().number().toString(16);
        Bytes voucher = acme.maker.sign(
                Maker.voucher(device.serial()).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()), Format.CMS);
        assertThat(load(voucher).status()).isEqualTo(303);
        admin.submit("denials", "do", "deny", "device", "UNSEEN" + MARKUP);
        Device unapproved = waiting(acme.mint());
        Visitor auditor = new Visitor(site, "auditor");

        for (String page : List.of("pledges", "denials", "vouchers", "certificates", certificate)) {
            assertThat(admin.page(page)).contains("&lt;b&gt;").doesNotContain("<b>");
            assertThat(auditor.page(page)).contains("&lt;b&gt;").doesNotContain("name=\"do\"");
        }
        assertThat(auditor.get("certificates?get=pem").body().text())
                .contains(auditor.get(certificate + "&get=pem").body().text());
        assertThat(Stream.of(
                        auditor.submit(certificate, "do", "revoke"),
                        auditor.submit("denials", "do", "deny", "device", "X"),
                        auditor.submit("import-list", "do", "import", "file-text", "X"),
                        auditor.submit("vouchers", "do", "unload", "serial-number", device.serial()),
                        auditor.submit(
                                "pledges",
                                "do",
                                "approve-ticked",
                                "ticked-0",
                                "issuer=" + unapproved.issuer() + "&serial=" + unapproved.serial())))
                .extracting(WebClient.Reply::status)
                .containsOnly(403);
    }

    private WebClient.Reply load(Bytes file) {
        return admin.submit("vouchers", "do", "load", "file-kept", file.base64(), "manufacturer", "acme");
    }

    private Device waiting(Credential idevid) {
        Device device = device(idevid);
        assertThat(device.ask().status()).isEqualTo(202);
        return device;
    }

    private static void assertPage(WebClient.Reply reply, int status, String words) {
        assertThat(reply.status()).as(reply.body().text()).isEqualTo(status);
        assertThat(reply.body().text()).containsIgnoringCase(words);
    }
}
