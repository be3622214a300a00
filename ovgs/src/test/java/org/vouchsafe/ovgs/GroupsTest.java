package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.ALREADY_EXISTS;
import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.vouchsafe.ovgs.Client.component;
import static org.vouchsafe.ovgs.Client.refused;
import static org.vouchsafe.ovgs.Site.json;
import static ovgs.v1.UserRole.USER_ROLE_ADMIN;
import static ovgs.v1.UserRole.USER_ROLE_ASSIGNER;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;
import static ovgs.v1.UserRole.USER_ROLE_SUPPORT;
import static ovgs.v1.UserRole.USER_ROLE_UNSPECIFIED;

import com.google.protobuf.ByteString;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Page;
import ovgs.v1.AccountType;
import ovgs.v1.Component;
import ovgs.v1.GetComponentsResponse;
import ovgs.v1.GetDomainCertResponse;
import ovgs.v1.GetGroupResponse;
import ovgs.v1.GetOwnershipVoucherResponse;
import ovgs.v1.GetSerialResponse;
import ovgs.v1.TpmInfo;
import ovgs.v1.User;

@DisplayName("An owner's groups")
class GroupsTest {
    private final Site site = Site.shared();
    private final Tenant acme = Tenant.at(site);
    private final Client admin = acme.admin();
    private final String root = acme.root();

    @Test
    void showWhatIsDirectlyInThem() {
        String g = admin.createGroup(root, "Europe");
        String child = acme.group(g);
        String inside = acme.buyInto(g);
        String below = acme.buyInto(child);
        String cert = acme.certificate(g);
        Client person = site.token("ovgs-user", Optional.of(acme.name()));
        admin.addRole(person, g, USER_ROLE_ASSIGNER);

        assertThat(g).matches("group-[0-9a-f-]{36}");
        assertThat(cert).matches("cert-[0-9a-f-]{36}");
        assertThat(admin.group(g))
                .isEqualTo(GetGroupResponse.newBuilder()
                        .setGroupId(g)
                        .setDescription("Europe")
                        .addCertIds(cert)
                        .addComponents(component(inside))
                        .addChildGroupIds(child)
                        .addUsers(User.newBuilder()
                                .setUsername(person.name())
                                .setUserType(AccountType.ACCOUNT_TYPE_USER)
                                .setOrgId(root)
                                .setUserRole(USER_ROLE_ASSIGNER))
                        .build());
        assertThat(admin.group(root).getComponentsList())
                .containsExactlyInAnyOrder(component(inside), component(below));
        assertThat(admin.group(root).getUsersList())
                .extracting(User::getUsername, User::getUserRole)
                .containsExactly(tuple(admin.name(), USER_ROLE_ADMIN));
        assertThat(admin.components(g))
                .containsExactly(GetComponentsResponse.newBuilder()
                        .setComponent(component(inside))
                        .setSerial(GetSerialResponse.newBuilder()
                                .addGroupIds(g)
                                .addGroupIds(root)
                                .setModel("default"))
                        .build());
        assertThat(admin.serials(List.of(below, inside, below)))
                .map(each -> each.getGroupIds(0))
                .containsExactly(child, g, child);
    }

    @Test
    void haveDescriptionsThatSiblingsDoNotShare() {
        String g = admin.createGroup(root, "Lab");
        admin.createGroup(g, "Lab");
        refused(ALREADY_EXISTS, "Lab", () -> admin.createGroup(root, "Lab"));
        refused(NOT_FOUND, "no group", () -> admin.createGroup("group-none", "Lab"));
        for (String description : List.of("", " ", "a\0b", "x".repeat(201))) {
            refused(INVALID_ARGUMENT, "description", () -> admin.createGroup(root, description));
        }
        refused(INVALID_ARGUMENT, "invisible", () -> admin.group("org-\0"));
    }

    @Test
    void areDeletedOnlyWhenEmpty() {
        String g = acme.group(root);
        String cert = acme.certificate(g);
        Client user = acme.account(g, USER_ROLE_ADMIN);
        String serial = acme.buyInto(g);
        String child = acme.group(g);
        refused(INVALID_ARGUMENT, "root", () -> admin.deleteGroup(root));
        refused(PERMISSION_DENIED, "its parent", () -> user.deleteGroup(g));
        refused(FAILED_PRECONDITION, "domain certificates", () -> admin.deleteGroup(g));
        admin.deleteCert(cert);
        refused(FAILED_PRECONDITION, "users", () -> admin.deleteGroup(g));
        site.revoke(user);
        refused(FAILED_PRECONDITION, "components", () -> admin.deleteGroup(g));
        admin.removeSerial(serial, g);
        refused(FAILED_PRECONDITION, "child groups", () -> admin.deleteGroup(g));
        admin.deleteGroup(child);
        admin.deleteGroup(g);
        refused(NOT_FOUND, g, () -> admin.deleteGroup(g));
    }

    @Test
    void holdADeviceOnceBesideTheRootAndMovingItTakesRightsAtBothEnds() {
        String a = acme.group(root);
        String b = acme.group(root);
        Client assigner = acme.account(a, USER_ROLE_ASSIGNER);
        String serial = acme.buy();
        refused(PERMISSION_DENIED, "is in now", () -> assigner.addSerial(serial, a));
        admin.addSerial(serial, b);
        admin.addRole(assigner, b, USER_ROLE_REQUESTOR);
        refused(PERMISSION_DENIED, "is in now", () -> assigner.addSerial(serial, a));
        admin.removeRole(assigner, b);
        admin.addRole(assigner, b, USER_ROLE_ASSIGNER);
        assigner.addSerial(serial, a);
        assertThat(admin.serial(serial).getGroupIdsList()).containsExactly(a, root);
        refused(ALREADY_EXISTS, serial, () -> admin.addSerial(serial, a));
        refused(ALREADY_EXISTS, serial, () -> admin.addSerial(serial, root));
        refused(NOT_FOUND, "in this group", () -> admin.removeSerial(serial, b));
        refused(INVALID_ARGUMENT, "manufacturer", () -> admin.removeSerial(serial, root));
        assigner.removeSerial(serial, a);
        assertThat(admin.serial(serial).getGroupIdsList()).containsExactly(root);

        String anothers = Tenant.at(site).buy();
        refused(NOT_FOUND, anothers, () -> site.token("admin", Optional.empty()).addSerial(anothers, a));
    }

    @Test
    void giveRolesOfWhichTheHighestWins() {
        String g = acme.group(root);
        String child = acme.group(g);
        String aside = acme.group(root);
        Client user = acme.account(g, USER_ROLE_ADMIN);
        admin.addRole(user, child, USER_ROLE_REQUESTOR);
        user.createGroup(child, "allowed from above");

        assertThat(admin.rolesOf(user)).isEqualTo(Map.of(g, USER_ROLE_ADMIN, child, USER_ROLE_REQUESTOR));
        assertThat(admin.rolesOf(admin)).isEqualTo(Map.of(root, USER_ROLE_ADMIN));
        assertThat(acme.account(child, USER_ROLE_REQUESTOR).rolesOf(user)).containsOnlyKeys(child);
        assertThat(acme.account(aside, USER_ROLE_ADMIN).rolesOf(user)).isEmpty();
        refused(ALREADY_EXISTS, "remove it first", () -> admin.addRole(user, g, USER_ROLE_REQUESTOR));
        refused(ALREADY_EXISTS, "already", () -> admin.addRole(admin, root, USER_ROLE_REQUESTOR));
        refused(FAILED_PRECONDITION, "until it is revoked", () -> admin.removeRole(admin, root));
        refused(NOT_FOUND, user.name(), () -> admin.removeRole(user, aside));
        refused(INVALID_ARGUMENT, "user_role", () -> admin.addRole(user, aside, USER_ROLE_SUPPORT));
        refused(INVALID_ARGUMENT, "user_role", () -> admin.addRole(user, aside, USER_ROLE_UNSPECIFIED));
    }

    @Test
    void knowAnAccountByItsNameTypeAndOrg() {
        Client user = acme.account();
        Client staff = site.token("admin", Optional.empty());
        for (Client wrong : List.of(
                new Client(site, "nobody", "", "ovgs", root),
                new Client(site, user.name(), "", "ovgs-user", root),
                new Client(site, staff.name(), "", "ovgs", root),
                new Client(site, Tenant.at(site).admin().name(), "", "ovgs", root))) {
            refused(NOT_FOUND, wrong.name(), () -> admin.addRole(wrong, root, USER_ROLE_REQUESTOR));
            refused(NOT_FOUND, wrong.name(), () -> admin.rolesOf(wrong));
        }
        assertThat(user.rolesOf(user)).isEmpty();
    }

    @Test
    void keepDomainCertificatesAsTheyWereGiven() {
        Bytes der = site.ca().certificate().der();
        Instant expiry = site.inDays(30).plusNanos(123_456_789);
        String id = admin.createCert(root, der, true, expiry);
        assertThat(admin.cert(id))
                .isEqualTo(GetDomainCertResponse.newBuilder()
                        .setCertId(id)
                        .setGroupId(root)
                        .setCertificateDer(ByteString.copyFrom(der.toArray()))
                        .setRevocationChecks(true)
                        .setExpiryTime(Client.time(expiry))
                        .build());
        refused(ALREADY_EXISTS, "already", () -> admin.createCert(root, der, true, expiry));
        assertThat(List.of(
                        id,
                        admin.createCert(root, der, false, expiry),
                        admin.createCert(acme.group(root), der, true, expiry)))
                .doesNotHaveDuplicates();

        Cert expired = site.certificate()
                .from(site.inDays(-2))
                .until(site.inDays(-1))
                .selfSigned(KeyType.P256)
                .certificate();
        refused(INVALID_ARGUMENT, "expired on", () -> admin.createCert(root, expired));
        refused(INVALID_ARGUMENT, "not in the future", () -> admin.createCert(root, der, true, site.inDays(0)));
        for (Bytes bad : List.of(Bytes.EMPTY, der.slice(0, 100), Bytes.random(16 * 1024 + 1))) {
            refused(INVALID_ARGUMENT, "certificate_der", () -> admin.createCert(root, bad, true, expiry));
        }
        admin.deleteCert(id);
        refused(NOT_FOUND, id, () -> admin.cert(id));
    }

    @Test
    void findADeviceByItsProductsEnterpriseNumber() {
        String serial = acme.buy(site.product("ien", "9"), 1).get(0);
        Component other = component(serial).toBuilder().setIen("9").build();
        assertThat(admin.group(root).getComponentsList()).containsExactly(other);
        assertThat(admin.serial(other).getModel()).startsWith("product-");
        refused(NOT_FOUND, serial, () -> admin.serial(serial));
        refused(
                INVALID_ARGUMENT,
                "no product",
                () -> admin.serial(other.toBuilder().setIen("30065").build()));

        site.importing("serial-number\n" + serial, "owner", acme.name(), "product", site.product("ien", "9"));
        refused(FAILED_PRECONDITION, "several devices", () -> admin.serial(other));
    }

    @Test
    @SuppressWarnings("deprecation")
    void passOnWhatASheetSaysOfTheHardware() {
        String serial = acme.buy();
        Cert ek = site.ca().certificate();
        Bytes ppk = site.ca().certificate().key().spki();
        site.importing(
                "serial-number,Model,MAC,ek-certificate,platform-primary-key\n"
                        + String.join(
                                ",",
                                serial,
                                "R-7050",
                                "00:00:5e:00:53:01",
                                ek.der().base64(),
                                ppk.base64()),
                "mac-address-column",
                "MAC");
        assertThat(admin.serial(serial).getModel())
                .as("a column Model is not read unasked")
                .isEqualTo("default");
        Item.Members second = site.importing("serial-number,model\n" + serial + ",R-7050");

        GetSerialResponse shown = admin.serial(serial);
        TpmInfo tpm = TpmInfo.newBuilder()
                .setEkCertificate(ByteString.copyFrom(ek.der().toArray()))
                .setPlatformPrimaryKey(ByteString.copyFrom(ppk.toArray()))
                .build();
        assertThat(List.of(shown.getModel(), shown.getMacAddr(), shown.getTpmInfo()))
                .containsExactly("R-7050", "00:00:5e:00:53:01", tpm);
        assertThat(shown.getPublicKeyDer().toByteArray())
                .isEqualTo(ek.key().spki().toArray());
        GetOwnershipVoucherResponse ordered = admin.order(serial, acme.certificate(root));
        assertThat(List.of(ordered.getTpmInfo(), ordered.getPublicKeyDer()))
                .containsExactly(tpm, shown.getPublicKeyDer());

        site.admin
                .at("past-imports", JsonMembers.text(second, "import-id"), "undo")
                .send("POST", json());
        assertThat(admin.serial(serial))
                .isEqualTo(shown.toBuilder().setModel("default").build());
        site.importing("serial-number,endorsement-key\n" + serial + "," + ppk.base64());
        assertThat(admin.serial(serial).getTpmInfo().getEndorsementKey().toByteArray())
                .isEqualTo(ppk.toArray());
        assertThatThrownBy(() -> site.importing("serial-number,endorsement-key\n" + serial + ",AAAA"))
                .hasMessageContaining("line 2: endorsement-key");
    }

    @Test
    void showInTheConsoleAsTextAndToNoOtherOwner() {
        String g = admin.createGroup(root, "<b>Lab");
        Client member = acme.account(g, USER_ROLE_ASSIGNER);
        acme.certificate(g);
        admin.delegate(g, "*");
        String address = "groups?owner=" + acme.name();

        for (Client visitor : List.of(admin, site.token("auditor", Optional.empty()))) {
            assertThat(site.page(visitor, address))
                    .contains(
                            "&lt;b&gt;Lab",
                            ">assigner</span> " + member.name(),
                            "every other owner",
                            "not under a trust anchor")
                    .doesNotContain("<b>");
        }
        assertThat(site.page(Tenant.at(site).admin(), address))
                .contains("OVGS groups")
                .doesNotContain(g);
    }

    @Test
    void showInPagesThatLoseAndRepeatNoEntry() {
        String g = admin.createGroup(root, "Lab");
        List<String> certificates =
                Stream.generate(() -> acme.certificate(g)).limit(3).toList();
        acme.group(g);

        for (int lines = 1; lines <= 8; lines++) {
            ApiClient.Request list = site.admin.at("groups", acme.name()).with("limit", Optional.of(lines));
            List<Item.Members> parts =
                    Page.all(page -> list.with("cursor", page.cursor()).page()).toList();

            assertThat(parts.stream().map(part -> JsonMembers.text(part, "id")).distinct())
                    .hasSize(3);
            assertThat(parts.stream()
                            .flatMap(part -> JsonMembers.objects(part, "domain-certs").stream())
                            .map(each -> JsonMembers.text(each, "id")))
                    .containsExactlyInAnyOrderElementsOf(certificates);
            List<Item.Members> ofLab = parts.stream()
                    .filter(part -> JsonMembers.text(part, "id").equals(g))
                    .toList();
            assertThat(ofLab).allMatch(part -> part.require("partial").equals(Item.of(ofLab.size() > 1)));
        }
    }

    @Test
    void showNoMoreThanAPageHoldsWhateverIsAskedFor() {
        IntStream.range(0, 100).forEach(number -> acme.group(root));

        Page<Item.Members> first = site.admin
                .at("groups", acme.name())
                .with("limit", Optional.of(1000))
                .page();
        assertThat(first.items()).as("the root's ADMIN takes a line").hasSize(99);
        assertThat(site.page(admin, "groups")).contains("Next page");
    }

    @Test
    void showInTheApiWithWhoMadeWhat() {
        String g = admin.createGroup(root, "Lab");
        Client ours = acme.account(g, USER_ROLE_ASSIGNER);
        Client staff = site.token("admin", Optional.empty());
        staff.createCert(g, acme.anchor().certificate());
        acme.buyInto(g);

        String owners =
                Json.write(site.api(admin).at("groups", acme.name()).get()).text();
        assertThat(owners)
                .contains(g, ours.name(), "\"made-by\":\"" + admin.name(), "\"devices\":1")
                .doesNotContain(staff.name());
        assertThat(Json.write(site.admin.at("groups", acme.name()).get()).text())
                .contains(staff.name());
        assertThat(site.admin
                        .at("changes")
                        .with("subject", Optional.of(acme.name()))
                        .all()
                        .map(change -> JsonMembers.text(change, "action") + " " + JsonMembers.text(change, "by")))
                .startsWith(
                        "serial-added " + admin.name(),
                        "domain-cert-added " + staff.name(),
                        "role-added " + admin.name(),
                        "group-added " + admin.name());
    }
}
