package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.ovgs.Client.refused;
import static org.vouchsafe.ovgs.Site.json;
import static ovgs.v1.UserRole.USER_ROLE_REQUESTOR;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Makes a change while a batch is being decided: after its roles have been checked, and before it is recorded. */
final class Overtaking {
    private Overtaking() {}

    /** The order goes to the tenant's own node, and the change to the one that is given. */
    static void check(Tenant tenant, Site changing, String change) throws IOException {
        Site site = tenant.site();
        Client admin = tenant.admin().at(changing);
        String g = tenant.group(tenant.root());
        String first = tenant.buyInto(g);
        List<String> serials = List.of(first, tenant.buyInto(g));
        Client requestor = tenant.account(g, USER_ROLE_REQUESTOR);
        String buyer = Tenant.at(site).name();
        AtomicReference<String> cert = new AtomicReference<>();
        Runnable overtake = () -> {
            switch (change) {
                case "resale" -> changing.alter(first, "transfer", "to", buyer);
                case "block" -> changing.alter(first, "block");
                case "move" -> admin.removeSerial(first, g);
                case "role" -> admin.removeRole(requestor, g);
                case "token" -> changing.revoke(requestor);
                case "certificate" -> admin.deleteCert(cert.get());
                default ->
                    changing.admin
                            .at("owners", tenant.name())
                            .send(
                                    "PATCH",
                                    json("anchors", site.ca().certificate().pem()));
            }
        };
        try (CrlSource source = new CrlSource(tenant, false, overtake)) {
            cert.set(admin.createCert(g, source.certificate));
            refused(
                    List.of("move", "token").contains(change) ? PERMISSION_DENIED : FAILED_PRECONDITION,
                    "",
                    () -> requestor.order(serials, cert.get()));
        }
        assertThat(serials).allMatch(serial -> site.vouchersOf(serial).isEmpty());
    }
}
