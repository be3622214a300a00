package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.registrar.pledges.StoreFacts;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.TestClock;

/** What the upgrade has to make of the stores of format version 1. */
final class Version1Content implements ReleasedContent {
    @Override
    public Set<String> emptyAtRest() {
        return Set.of();
    }

    @Override
    public void assertMasa(ApiClient api) {
        assertThatThrownBy(() -> api.at("devices", "R-3").get())
                .as("its serial numbers are indexed")
                .hasMessageContaining("Did you mean \"r-0003\"");
        assertThat(api.at("changes").all().map(change -> JsonMembers.text(change, "subject")))
                .contains("globex", "routers", "globex-orders");
    }

    @Override
    public void assertRegistrar(Service registrar, Database store, Factory factory, TestClock clock) {
        assertThat(registrar
                        .api()
                        .at("certificates")
                        .all()
                        .map(each -> JsonMembers.text(each, "kind") + " " + JsonMembers.text(each, "status")))
                .as("its certificates are in the inventory, a revoked agent's as revoked")
                .containsExactlyInAnyOrder(
                        "ldevid valid",
                        "ldevid valid",
                        "ldevid revoked",
                        "ldevid revoked",
                        "agent valid",
                        "agent revoked");
        assertThat(StoreFacts.open(store, clock).namesDevices())
                .as("its default subject stays")
                .isFalse();
    }
}
