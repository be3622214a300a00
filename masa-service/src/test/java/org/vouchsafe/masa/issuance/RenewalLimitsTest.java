package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

@DisplayName("What limits a voucher without a nonce")
class RenewalLimitsTest extends BackOffice {
    @Test
    @DisplayName("binds an owner's renewals and the default lifetime too")
    void longestLifetime() {
        Line line = product("nonceless", json("longest-lifetime", "2d"));
        Scene scene = scene(unique("SN"), line.ca());
        String owner = sell(scene);
        assertThat(voucher(order(owner, scene.serial)).data().get(Leaf.EXPIRES_ON))
                .isEqualTo(inDays(2));
        Artifact byAdmin = voucher(order(owner, scene.serial, "expires", "100d"));
        assertThat(scene.issued(scene.nonceless().with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, byAdmin.encoded()))
                        .get(Leaf.EXPIRES_ON))
                .isEqualTo(inDays(2));
        order(owner, scene.serial, "expires", "100d");
        assertThat(voucher(place(as(owner).at("renewals"), owner, scene.serial))
                        .data()
                        .get(Leaf.EXPIRES_ON))
                .isEqualTo(inDays(2));
    }

    @Test
    @DisplayName("ends an owner's renewal on the last-renewal-date")
    void lastRenewalDate() {
        Scene scene = scene(
                unique("SN"), product("nonceless", json("renewable-for", "20d")).ca());
        String owner = sell(scene);
        order(owner, scene.serial);
        clock.advance(Duration.ofDays(10));
        assertThat(voucher(place(as(owner).at("renewals"), owner, scene.serial))
                        .data()
                        .get(Leaf.EXPIRES_ON))
                .isEqualTo(inDays(10));
    }

    @Test
    @DisplayName("includes its stored hash: a voucher that was altered in the store is neither served nor renewed")
    void altered() {
        Scene scene = scene();
        String owner = sell(scene);
        String id = JsonMembers.text(order(owner, scene.serial), "id");
        Scene other = scene();
        String otherId = JsonMembers.text(order(sell(other), other.serial), "id");
        try (Database store = store()) {
            store.change(sql -> Stream.of("template", "packed")
                    .forEach(column -> sql.update("UPDATE voucher SET " + column + " = (SELECT " + column
                            + " FROM voucher WHERE id = " + otherId + ") WHERE id = " + id)));
        }
        declined(() -> admin.at("vouchers", id).get(), 503, "the database is unavailable");
        assertThat(error(place(admin.at("renewals"), owner, scene.serial))).contains("the database is unavailable");
    }
}
