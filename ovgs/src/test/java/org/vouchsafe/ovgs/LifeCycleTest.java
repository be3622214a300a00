package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.ovgs.Client.refused;
import static org.vouchsafe.ovgs.Site.json;
import static ovgs.v1.UserRole.USER_ROLE_ADMIN;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.voucher.Leaf;

@DisplayName("What OVGS allows follows")
class LifeCycleTest {
    private final Site site = Site.shared();
    private final Tenant acme = Tenant.at(site);
    private final Client admin = acme.admin();
    private final String root = acme.root();
    private final String g = acme.group(root);

    @ParameterizedTest
    @ValueSource(strings = {"transfer", "import", "release", "remove"})
    void aDeviceThatLeavesItsOwnerEvenIfItComesBack(String way) {
        String serial = acme.buyInto(g);
        String cert = acme.certificate(g);
        Client requestor = acme.account(g, USER_ROLE_REQUESTOR);
        String buyer = Tenant.at(site).name();
        switch (way) {
            case "transfer" -> site.alter(serial, way, "to", buyer);
            case "import" -> site.importing("serial-number\n" + serial, "owner", buyer, "transfer", "true");
            default -> site.alter(serial, way);
        }
        assertThat(admin.group(g).getComponentsList()).isEmpty();
        refused(FAILED_PRECONDITION, "no component", () -> requestor.order(serial, cert));

        site.importing("serial-number\n" + serial, "owner", acme.name(), "product", "default", "transfer", "true");
        assertThat(admin.serial(serial).getGroupIdsList()).containsExactly(root);
        refused(PERMISSION_DENIED, serial, () -> requestor.order(serial, cert));
    }

    @Test
    void aDeviceThatIsBlockedOrGetsItsIdevidOrAnotherProduct() {
        Credential maker = site.ca();
        String product = site.product();
        site.admin
                .at("products", product)
                .send("PATCH", json("idevid-cas", maker.certificate().pem()));
        String serial = acme.buy(product, 1).get(0);
        admin.addSerial(serial, g);
        String cert = acme.certificate(g);

        site.alter(serial, "block");
        refused(FAILED_PRECONDITION, "blocked", () -> admin.order(serial, cert));
        site.alter(serial, "unblock");
        site.importing(
                new CertBuilder(Name.of("Device").withSerialNumber(serial), site.inDays(0))
                        .issuedBy(maker, KeyType.P256)
                        .certificate()
                        .pem(),
                "owner",
                acme.name());
        site.admin
                .at("products", product)
                .send("PATCH", json("idevid-cas", site.ca().certificate().pem()));
        String next = site.product();
        site.admin
                .at("products", next)
                .send("PATCH", json("idevid-cas", maker.certificate().pem()));

        assertThat(admin.serial(serial).getModel()).isEqualTo(next);
        assertThat(admin.serial(serial).getGroupIdsList()).containsExactly(g, root);
        assertThat(site.verified(acme.account(g, USER_ROLE_REQUESTOR).order(serial, cert))
                        .get(Leaf.IDEVID_ISSUER))
                .isPresent();
    }

    @Test
    void aRemovedAnchor() {
        String serial = acme.buy();
        Cert anchor = acme.anchor().certificate();
        String itself = admin.createCert(root, anchor);
        String below = admin.createCert(
                root, site.certificate().issuedBy(acme.anchor(), KeyType.P256).certificate());
        String apart = acme.certificate(root);
        site.admin
                .at("owners", acme.name())
                .send("PATCH", json("anchors", site.ca().certificate().pem()));

        refused(FAILED_PRECONDITION, "has been removed", () -> admin.order(serial, itself));
        refused(FAILED_PRECONDITION, "has been removed", () -> admin.order(serial, below));
        admin.order(serial, apart);
    }

    @Test
    void aTokenThatIsRevokedOrExpiresAndWhoseNameIsNotUsedAgain() {
        Client revoked = acme.account(g, USER_ROLE_ADMIN);
        Client expired = site.token("ovgs", Optional.of(acme.name()), "expires", "1s");
        admin.addRole(expired, g, USER_ROLE_ADMIN);
        site.revoke(revoked);
        site.clock.advance(Duration.ofSeconds(1));

        assertThat(admin.group(g).getUsersList()).isEmpty();
        for (Client gone : List.of(revoked, expired)) {
            refused(UNAUTHENTICATED, "expired or revoked", () -> gone.group(g));
            refused(NOT_FOUND, gone.name(), () -> admin.addRole(gone, root, USER_ROLE_ADMIN));
            assertThatThrownBy(() -> site.admin
                            .at("tokens")
                            .send("POST", json("name", gone.name(), "role", "ovgs", "owner", acme.name())))
                    .hasMessageContaining("existed before");
        }
    }

    @Test
    void aRemovedOwnerWhoseNamesakeInheritsNothing() {
        Tenant partner = Tenant.at(site);
        String cert = admin.createCert(root, acme.anchor().certificate());
        admin.delegate(root, partner.root());
        admin.addRole(partner.admin(), root, USER_ROLE_ADMIN);
        partner.admin().delegate(partner.root(), root);
        partner.admin().addRole(admin, partner.root(), USER_ROLE_ADMIN);
        site.admin.at("owners", acme.name()).send("DELETE", json());
        Client namesake = Tenant.at(site, acme.name()).admin();

        refused(UNAUTHENTICATED, "revoked", () -> admin.group(root));
        refused(NOT_FOUND, "no group", () -> partner.admin().group(root));
        refused(NOT_FOUND, "no group", () -> namesake.group(g));
        refused(NOT_FOUND, cert, () -> namesake.cert(cert));
        assertThat(namesake.group(root).getDelegatedOrgsMap()).isEmpty();
        refused(
                FAILED_PRECONDITION,
                "not delegated",
                () -> partner.admin().addRole(namesake, partner.root(), USER_ROLE_ADMIN));
    }
}
