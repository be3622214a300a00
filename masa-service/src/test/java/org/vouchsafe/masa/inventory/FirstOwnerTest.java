package org.vouchsafe.masa.inventory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonMembers;

class FirstOwnerTest extends BackOffice {
    @Test
    void anImportCountsTheTransferredDevicesThatHadNoOwner() {
        String buyer = owner(scene().domainCa);
        importing("STOCK-1\nSTOCK-2");
        importing("USED-3", "owner", owner(scene().domainCa));

        for (String dryRun : List.of("true", "false")) {
            Item.Members result =
                    importing("STOCK-1\nSTOCK-2\nUSED-3\nNEW-4", "owner", buyer, "transfer", "true", "dry-run", dryRun);
            assertThat(Stream.of("added", "transferred", "first-owner").map(field -> JsonMembers.text(result, field)))
                    .containsExactly("1", "3", "2");
        }
        assertThat(history("STOCK-1")).containsExactly("imported", "transferred first");
        assertThat(history("USED-3")).containsExactly("imported", "transferred");
    }

    @Test
    void aHistoryTellsASaleFromAResale() {
        String serial = unique("SN");
        importing(serial);
        alter(serial, "transfer", "to", owner(scene().domainCa));
        alter(serial, "transfer", "to", owner(scene().domainCa));
        alter(serial, "release");
        alter(serial, "transfer", "to", owner(scene().domainCa));

        assertThat(history(serial))
                .containsExactly("imported", "transferred first", "transferred", "released", "transferred first");
    }

    @Test
    void theOwnerOfARemovedOrUndoneRecordDoesNotCount() {
        String owner = owner(scene().domainCa);
        Scene removed = scene();
        Scene undone = scene();
        importing(removed.serial, "owner", owner);
        alter(removed.serial, "remove");
        String id = JsonMembers.text(importing(undone.serial, "owner", owner), "import-id");
        admin.at("past-imports", id, "undo").send("POST", json());

        for (Scene scene : List.of(removed, undone)) {
            scene.issued(scene.data());
            alter(scene.serial, "transfer", "to", owner);
            assertThat(history(scene.serial)).endsWith("transferred first");
        }
    }

    /** Each action, with "first" where first-owner is set. Both endpoints have to give the same events. */
    private List<String> history(String serial) {
        List<Item.Members> events = JsonMembers.objects(device(serial), "history");
        assertThat(admin.at("devices", serial, "history").all()).containsExactlyElementsOf(events);
        return events.stream()
                .map(event -> JsonMembers.text(event, "action")
                        + (event.require("first-owner").equals(Item.of(true)) ? " first" : ""))
                .toList();
    }
}
