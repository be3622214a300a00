package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.ovgs.Client.refused;
import static org.vouchsafe.ovgs.Site.json;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;
import ovgs.v1.GetOwnershipVoucherResponse;

@DisplayName("An order over OVGS")
class OrderTest {
    private final Site site = Site.shared();
    private final Tenant acme = Tenant.at(site);
    private final Client admin = acme.admin();
    private final String root = acme.root();

    @Test
    void givesANewVoucherThatIsInTheLog_Rfc8572Section3_3() {
        String serial = acme.buy();
        Cert domain = site.ca().certificate();
        String cert = admin.createCert(root, domain.der(), true, site.inDays(100));
        GetOwnershipVoucherResponse response =
                admin.order(serial, cert, site.inDays(7).plusMillis(999));

        assertThat(site.verified(response))
                .isEqualTo(VoucherData.voucher(serial)
                        .with(Leaf.CREATED_ON, DateTime.of(site.inDays(0)))
                        .with(Leaf.EXPIRES_ON, DateTime.of(site.inDays(7)))
                        .with(Leaf.ASSERTION, Assertion.VERIFIED)
                        .with(Leaf.PINNED_DOMAIN_CERT, domain)
                        .with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, true));
        assertThat(response.hasTpmInfo()).isFalse();
        Item.Members logged = site.admin
                .at("vouchers", JsonMembers.text(site.vouchersOf(serial).get(0), "id"))
                .get();
        assertThat(Bytes.fromBase64(JsonMembers.text(logged, "voucher")).toArray())
                .isEqualTo(response.getVoucherCms().toByteArray());
        assertThat(List.of(JsonMembers.text(logged, "requester"), JsonMembers.text(logged, "owner")))
                .containsExactly(admin.name(), acme.name());
        admin.order(serial, cert);
        assertThat(site.vouchersOf(serial)).hasSize(2);
    }

    @Test
    void takesARoleOverTheDeviceAndOverTheCertificate() {
        String g = acme.group(root);
        String a = acme.group(g);
        String b = acme.group(g);
        String inA = acme.buyInto(a);
        String ofB = acme.certificate(b);
        Client requestor = acme.account(b, USER_ROLE_REQUESTOR);

        acme.account(g, USER_ROLE_REQUESTOR).order(inA, ofB);
        refused(PERMISSION_DENIED, inA, () -> requestor.order(inA, ofB));
        refused(PERMISSION_DENIED, "component", () -> requestor.order(acme.buyInto(g), ofB));
        refused(PERMISSION_DENIED, "certificate's group", () -> requestor.order(acme.buyInto(b), acme.certificate(g)));
    }

    @Test
    void endsWithinTheRecordTheCertificateAndTheProductsLimit() {
        String serial = acme.buy();
        String cert = acme.certificate(root);
        String brief = admin.createCert(
                root,
                site.certificate()
                        .until(site.inDays(5))
                        .selfSigned(KeyType.P256)
                        .certificate());
        String lasting = admin.createCert(
                root,
                site.certificate()
                        .until(site.inDays(999))
                        .selfSigned(KeyType.P256)
                        .certificate()
                        .der(),
                false,
                site.inDays(999));

        refused(
                INVALID_ARGUMENT,
                "not in the future",
                () -> admin.order(serial, cert, site.inDays(0).plusMillis(999)));
        refused(
                INVALID_ARGUMENT,
                "expiry_time",
                () -> admin.order(serial, cert, site.inDays(100).plusSeconds(1)));
        refused(INVALID_ARGUMENT, "notAfter", () -> admin.order(serial, brief));
        refused(
                INVALID_ARGUMENT,
                "at most 365 days",
                () -> admin.order(serial, lasting, site.inDays(365).plusSeconds(1)));
        refused(INVALID_ARGUMENT, "9999", () -> admin.order(serial, cert, Instant.MAX));
        assertThat(site.vouchersOf(serial)).isEmpty();
        admin.order(serial, cert, site.inDays(100));
        admin.order(serial, lasting, site.inDays(365));
    }

    @Test
    void isRefusedByAProductWithoutCmsOrWithBareKeys() {
        String cert = acme.certificate(root);
        refused(
                FAILED_PRECONDITION,
                "allows only these voucher formats",
                () -> admin.order(acme.buy(site.product("formats", "cose"), 1).get(0), cert));
        refused(
                FAILED_PRECONDITION,
                "pins public keys",
                () -> admin.order(acme.buy(site.product("pin", "public-key"), 1).get(0), cert));
    }

    @Test
    void pinsOnlyUnderAnAnchorWhereTheProductDemandsIt() {
        acme.buy();
        String earlier = acme.certificate(root);
        String product = site.product("ovgs-needs-anchor", true);
        try {
            String serial = acme.buy(product, 1).get(0);
            refused(INVALID_ARGUMENT, product, () -> acme.certificate(root));
            refused(
                    FAILED_PRECONDITION,
                    "pins only one of the owner's trust anchors",
                    () -> admin.order(serial, earlier));
            admin.order(
                    serial,
                    admin.createCert(
                            root,
                            site.certificate()
                                    .issuedBy(acme.anchor(), KeyType.P256)
                                    .certificate()));
        } finally {
            site.admin.at("products", product).send("PATCH", json("ovgs-needs-anchor", false));
        }
    }

    @Test
    void inABatchKeepsTheOrderAndIssuesAllOrNone() {
        List<String> serials = acme.buy("default", 3);
        String cert = acme.certificate(root);
        site.alter(serials.get(2), "block");

        refused(
                FAILED_PRECONDITION,
                serials.get(2) + " is blocked (failed check: not-blocked)",
                () -> admin.order(serials, cert));
        refused(FAILED_PRECONDITION, "UNKNOWN-1", () -> admin.order(List.of(serials.get(0), "UNKNOWN-1"), cert));
        refused(INVALID_ARGUMENT, "no component", () -> admin.order(List.of(), cert));
        assertThat(site.vouchersOf(serials.get(0))).isEmpty();
        assertThat(admin.components(root)).hasSize(3);

        List<String> asked = List.of(serials.get(1), serials.get(0), serials.get(1));
        assertThat(admin.order(asked, cert))
                .map(each -> site.verified(each).serialNumber())
                .isEqualTo(asked);
        assertThat(site.vouchersOf(serials.get(1))).hasSize(2);
    }

    @Test
    void doesNotPinWhatTheOwnersAnchorHasRevoked() throws IOException {
        try (CrlSource source = new CrlSource(acme, true, () -> {})) {
            refused(
                    FAILED_PRECONDITION,
                    "revoked",
                    () -> admin.order(acme.buy(), admin.createCert(root, source.certificate)));
        }
    }

    @Test
    void fetchesNothingThatACertificateOutsideTheAnchorsNames() throws IOException {
        AtomicInteger fetches = new AtomicInteger();
        try (CrlSource source = new CrlSource(Tenant.at(site), true, fetches::incrementAndGet)) {
            admin.order(acme.buy(), admin.createCert(root, source.certificate));
        }
        assertThat(fetches).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"resale", "block", "move", "role", "token", "certificate", "anchor"})
    void issuesNothingIfAChangeOvertakesIt(String change) throws IOException {
        Overtaking.check(acme, site, change);
    }
}
