package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.ovgs.Client.refused;
import static org.vouchsafe.ovgs.Site.json;
import static ovgs.v1.UserRole.USER_ROLE_ADMIN;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import java.io.InputStream;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ApiRoutes;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.message.DomainId;

@DisplayName("An account that is for OVGS alone, even as ADMIN of the root,")
class LesserRoleTest {
    private final Site site = Site.shared();
    private final Tenant acme = Tenant.at(site);
    private final Client admin = acme.admin();
    private final String root = acme.root();
    private final Client lesser = acme.account(root, USER_ROLE_ADMIN);

    @Test
    void isRefusedByEveryRouteOfTheApi() {
        ApiClient api = site.api(lesser);
        assertThat(ApiRoutes.inModulesOf(Masa.class, Gate.class).keySet())
                .hasSizeGreaterThan(40)
                .allSatisfy(route -> {
                    String[] parts = route.replaceAll("\\{\\w+}", acme.name()).split(" /", 2);
                    assertThatThrownBy(
                                    () -> api.at(parts[1].split("/", -1)).send(parts[0], InputStream.nullInputStream()))
                            .as(route)
                            .hasMessageContaining("valid only for OVGS");
                });
        assertThatThrownBy(() -> api.outside("/restconf/data").get()).hasMessageContaining("valid only for OVGS");
    }

    @Test
    @DisplayName("cannot pin the manufacturer's own CAs, which REST refuses as an owner's anchors too")
    void manufacturersCas() {
        Credential idevidCa = site.ca();
        site.admin
                .at("products", Site.unique("product"))
                .send("PATCH", json("idevid-cas", idevidCa.certificate().pem()));
        Cert device = site.certificate().issuedBy(idevidCa, KeyType.P256).certificate();

        refused(PERMISSION_DENIED, "is an IDevID CA", () -> lesser.createCert(root, idevidCa.certificate()));
        refused(PERMISSION_DENIED, "is an IDevID CA", () -> admin.createCert(root, device));
        refused(
                PERMISSION_DENIED,
                "this MASA's own CA",
                () -> lesser.createCert(root, site.masa.voucherAnchors().get(0)));
        assertThat(admin.group(root).getCertIdsList()).isEmpty();
    }

    @Test
    void cannotSignInToTheConsole() {
        assertThat(site.signIn(admin).status()).isEqualTo(303);
        for (Client client : List.of(lesser, site.token("ovgs-user", Optional.of(acme.name())))) {
            WebClient.Reply refusal = site.signIn(client);
            assertThat(refusal.status()).isEqualTo(403);
            assertThat(refusal.body().text()).contains("valid only for OVGS");
        }
    }

    @Test
    void isMadeAndRotatedByItsOwnerAndEndsWithItsMaker() {
        Client maker = makeToken(admin, "name", "team");
        Client made = makeToken(maker, "name", "bootz", "role", "ovgs");
        refused(NOT_FOUND, "no group", () -> made.group(root));
        maker.addRole(made, root, USER_ROLE_REQUESTOR);

        Client rotated = new Client(
                site, site.api(maker).at("tokens", made.name(), "rotate").send("POST", json()));

        refused(UNAUTHENTICATED, "unknown", () -> made.group(root));
        assertThat(rotated.rolesOf(rotated)).isEqualTo(Map.of(root, USER_ROLE_REQUESTOR));
        assertThatThrownBy(() -> makeToken(rotated, "name", "more", "role", "ovgs"))
                .hasMessageContaining("valid only for OVGS");
        assertThatThrownBy(() -> makeToken(
                        admin,
                        "name",
                        "spy",
                        "role",
                        "ovgs",
                        "owner",
                        Tenant.at(site).name()))
                .hasMessageContaining("only for themselves");
        site.revoke(maker);
        refused(UNAUTHENTICATED, "revoked", () -> rotated.group(root));
    }

    @Test
    @DisplayName("is matched by a guest, whose owner token reaches the host's devices over OVGS alone")
    void guest() {
        String serial = acme.buy();
        Client guest = Tenant.at(site).admin();
        admin.delegate(root, guest.org());
        admin.addRole(guest, root, USER_ROLE_ADMIN);
        guest.order(serial, guest.createCert(root, acme.anchor().certificate()));
        ApiClient api = site.api(guest);

        for (String route : List.of("orders", "renewals")) {
            assertThatThrownBy(() -> api.at(route).send("POST", json("owner", acme.name(), "devices", List.of(serial))))
                    .hasMessageContaining("no owner");
            assertThat(JsonMembers.objects(api.at(route).send("POST", json("devices", List.of(serial))), "results"))
                    .allMatch(result -> JsonMembers.optional(result, "error").isPresent());
        }
        assertThat(api.at("devices").all()).isEmpty();
        assertThat(site.vouchersOf(serial))
                .singleElement()
                .satisfies(voucher -> assertThatThrownBy(() -> api.at("vouchers", JsonMembers.text(voucher, "id"))
                                .get())
                        .hasMessageContaining("no voucher"));
        assertThatThrownBy(() -> api.at("owners", acme.name())
                        .send("PATCH", json("anchors", site.ca().certificate().pem())))
                .hasMessageContaining("no owner");
        assertThatThrownBy(() -> api.at("tokens", lesser.name(), "rotate").send("POST", json()))
                .hasMessageContaining("no token");
        refused(NOT_FOUND, "no group", () -> makeToken(guest, "name", "heir").group(root));
    }

    @Test
    void cannotPutItsOwnPinAmongTheVouchersThatTheOwnerDownloadsAndRenews() {
        String serial = acme.buy();
        String foreign = acme.certificate(root);
        lesser.order(serial, foreign);
        assertThat(latestVoucher()).isEqualTo(new Item.Null());
        Item.Members own = place("orders", serial);

        lesser.order(serial, foreign, site.inDays(90));

        assertThat(latestVoucher().asMembers("a voucher").get("id")).isEqualTo(own.get("id"));
        assertThat(site.api(admin)
                        .at("devices")
                        .with("expires-within", Optional.of("30d"))
                        .all())
                .hasSize(1);
        assertThat(place("renewals", serial).get("pinned-key-sha256")).isEqualTo(own.get("pinned-key-sha256"));
    }

    @Test
    void givesItsDomainNoStandingInBrski() {
        String serial = acme.buy();
        Credential domain = site.ca();
        Bytes voucher = Bytes.of(lesser.order(serial, lesser.createCert(root, domain.certificate()))
                .getVoucherCms()
                .toByteArray());
        VoucherData request = VoucherData.request(serial).with(Leaf.CREATED_ON, DateTime.of(site.inDays(0)));

        assertThat(brski("requestvoucher", domain, request).excerpt()).contains("to one of the owner's trust anchors");
        assertThat(brski("requestvoucher", domain, request.with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, voucher))
                        .excerpt())
                .contains("not a nonceless voucher");
        assertThat(brski("requestauditlog", domain, request).status()).isEqualTo(404);
        assertThat(place("renewals", serial).get("error").toString()).contains("no nonceless voucher");
        assertThat(site.vouchersOf(serial)).hasSize(1);
        assertThat(brski("requestauditlog", acme.anchor(), request).body().text())
                .contains(DomainId.of(domain.certificate()).base64());
    }

    @Test
    void getsNoRenewalBeyondItsCertificatesRecord() {
        String serial = acme.buy();
        Cert below = site.certificate().issuedBy(acme.anchor(), KeyType.P256).certificate();
        VoucherData first =
                site.verified(lesser.order(serial, lesser.createCert(root, below.der(), false, site.inDays(7))));
        site.clock.advance(Duration.ofSeconds(5));

        assertThat(first.get(Leaf.LAST_RENEWAL_DATE)).isEqualTo(first.get(Leaf.EXPIRES_ON));
        assertThat(JsonMembers.text(place("renewals", serial), "expires-on"))
                .isEqualTo(first.get(Leaf.EXPIRES_ON).orElseThrow().instant().toString());
    }

    private Client makeToken(Client maker, Object... wish) {
        return new Client(site, site.api(maker).at("tokens").send("POST", json(wish)));
    }

    /** Of the owner's only device, as the console's lists and downloads have it. */
    private Item latestVoucher() {
        return site.api(admin).at("devices").page().items().get(0).require("latest-voucher");
    }

    private Item.Members place(String route, String serial) {
        return JsonMembers.objects(site.api(admin).at(route).send("POST", json("devices", List.of(serial))), "results")
                .get(0);
    }

    private WebClient.Reply brski(String endpoint, Credential ca, VoucherData request) {
        Credential registrar = site.certificate().registrar().issuedBy(ca, KeyType.P256);
        return site.send(HttpRequest.newBuilder(site.url.resolve("/.well-known/brski/" + endpoint))
                .header("Content-Type", Format.CMS.mediaType())
                .POST(HttpRequest.BodyPublishers.ofByteArray(Signer.registrar(registrar, List.of())
                        .sign(request, Format.CMS)
                        .toArray())));
    }
}
