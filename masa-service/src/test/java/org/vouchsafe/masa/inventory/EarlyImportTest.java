package org.vouchsafe.masa.inventory;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Leaf;

/** Serial numbers are listed before any IDevID CA is trusted, and the CA then joins a product of another name. */
class EarlyImportTest extends BackOffice {
    @Override
    protected Cert[] trusted() {
        return new Cert[0];
    }

    @Test
    void theDevicesKeepTheirOwner() {
        Scene scene = scene();
        String owner = owner(scene.domainCa);
        importing(scene.serial, "owner", owner);
        admin.at("products", "routers", "idevid-cas").send("POST", json("idevid-cas", pem(maker)));
        Scene stranger = elsewhere(scene);
        stranger.refused(stranger.data(), 403, "has an owner");
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).hasValue(Assertion.VERIFIED);

        importing(pem(scene.device));
        stranger.refused(stranger.data(), 403, "has an owner");
        declined(() -> sell(stranger), 400, "belongs to " + owner);
        importing(scene.serial, "owner", owner, "product", "routers");
        assertThat(JsonMembers.text(device(scene.serial), "product")).isEqualTo("routers");
        assertThat(voucher(order(owner, scene.serial)).data().serialNumber()).isEqualTo(scene.serial);
    }
}
