package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.ALREADY_EXISTS;
import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.ovgs.Client.refused;
import static ovgs.v1.UserRole.USER_ROLE_ADMIN;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import ovgs.v1.User;

@DisplayName("A delegation")
class DelegationTest {
    private final Site site = Site.shared();
    private final Tenant acme = Tenant.at(site);
    private final Client admin = acme.admin();
    private final String root = acme.root();
    private final Tenant partner = Tenant.at(site);

    @Test
    void isShownWithTheGroupsAtOrAboveThatMadeIt() {
        String child = acme.group(root);
        String grandchild = acme.group(child);
        admin.delegate(grandchild, partner.root());
        admin.delegate(root, partner.root());
        assertThat(delegations(admin, child)).isEqualTo(Map.of(partner.root(), List.of(root)));
        assertThat(delegations(admin, grandchild)).isEqualTo(Map.of(partner.root(), List.of(root, grandchild)));
        refused(ALREADY_EXISTS, "already", () -> admin.delegate(root, partner.root()));
        refused(INVALID_ARGUMENT, "own org", () -> admin.delegate(root, root));
        refused(INVALID_ARGUMENT, "own org", () -> admin.undelegate(root, root));
        refused(NOT_FOUND, "no delegation", () -> admin.undelegate(child, partner.root()));
        for (String unknown : List.of("org-nobody", "org-*", partner.name())) {
            refused(NOT_FOUND, "no org", () -> admin.delegate(root, unknown));
        }
    }

    @Test
    void hasToCoverEveryRoleOfAGuest() {
        String g = acme.group(root);
        String child = acme.group(g);
        Client guest = partner.account();
        refused(FAILED_PRECONDITION, "not delegated", () -> admin.addRole(guest, g, USER_ROLE_REQUESTOR));
        admin.delegate(g, partner.root());
        refused(FAILED_PRECONDITION, "not delegated", () -> admin.addRole(guest, root, USER_ROLE_REQUESTOR));
        admin.addRole(guest, child, USER_ROLE_REQUESTOR);
        refused(FAILED_PRECONDITION, child, () -> admin.undelegate(g, partner.root()));
        assertThat(delegations(admin, g)).containsOnlyKeys(partner.root());
        admin.delegate(child, "*");
        admin.undelegate(g, partner.root());
        refused(FAILED_PRECONDITION, child, () -> admin.undelegate(child, "*"));
        admin.removeRole(guest, child);
        assertThat(admin.rolesOf(guest)).isEmpty();
        admin.undelegate(child, "*");
        refused(NOT_FOUND, guest.name(), () -> admin.rolesOf(guest));
    }

    @Test
    void showsAGuestOnlyTheirOwnOrg() {
        Tenant rival = Tenant.at(site);
        String g = acme.group(root);
        admin.delegate(root, "*");
        admin.delegate(g, rival.root());
        Client guest = partner.admin();
        admin.addRole(guest, root, USER_ROLE_ADMIN);
        admin.addRole(rival.admin(), root, USER_ROLE_REQUESTOR);
        Client own = acme.account(g, USER_ROLE_REQUESTOR);

        assertThat(guest.group(root).getUsersList()).map(User::getUsername).containsExactly(guest.name());
        assertThat(delegations(guest, g)).isEqualTo(Map.of(partner.root(), List.of(root)));
        assertThat(guest.rolesOf(own)).isEmpty();
        assertThat(guest.rolesOf(new Client(site, "nobody", "", "ovgs", root))).isEmpty();
        refused(NOT_FOUND, rival.admin().name(), () -> guest.rolesOf(rival.admin()));
        for (Client other : List.of(own, rival.admin())) {
            refused(
                    PERMISSION_DENIED,
                    "only the users of the caller's own org",
                    () -> guest.addRole(other, g, USER_ROLE_ADMIN));
            refused(PERMISSION_DENIED, "only the users of the caller's own org", () -> guest.removeRole(other, g));
        }
    }

    @Test
    void givesTheHostNothingOfTheGuests() {
        admin.delegate(root, partner.root());
        admin.addRole(partner.admin(), root, USER_ROLE_ADMIN);
        String serial = partner.buy();

        assertThat(admin.rolesOf(partner.admin())).containsOnlyKeys(root);
        refused(NOT_FOUND, "no group", () -> admin.group(partner.root()));
        refused(FAILED_PRECONDITION, "no component", () -> admin.order(serial, acme.certificate(root)));
        refused(INVALID_ARGUMENT, "different orgs", () -> partner.admin().order(serial, acme.certificate(root)));
        refused(
                INVALID_ARGUMENT,
                "different orgs",
                () -> partner.admin().order(acme.buy(), partner.certificate(partner.root())));
        assertThatThrownBy(() ->
                        site.api(partner.admin()).at("groups", acme.name()).get())
                .hasMessageContaining("there is no owner");
    }

    private static Map<String, List<String>> delegations(Client client, String group) {
        return client.group(group).getDelegatedOrgsMap().entrySet().stream()
                .collect(toMap(
                        Map.Entry::getKey, each -> List.copyOf(each.getValue().getGroupIdsList())));
    }
}
