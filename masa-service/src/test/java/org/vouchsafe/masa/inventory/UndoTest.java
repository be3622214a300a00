package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonMembers;

@DisplayName("A mistake in the inventory")
class UndoTest extends BackOffice {
    @Test
    @DisplayName("can be removed, and stays in the history; but not once the device has had a voucher")
    void remove() {
        Scene mistaken = scene();
        sell(elsewhere(mistaken));
        alter(mistaken.serial, "remove", "note", "a typing error");
        declined(() -> device(mistaken.serial), 404, "no device");
        assertThat(actions(mistaken.serial)).containsExactly("imported", "removed");
        mistaken.issued(mistaken.data());

        Scene served = scene();
        voucher(order(sell(served), served.serial));
        declined(() -> alter(served.serial, "remove"), 409, "has had a voucher");
    }

    @Test
    @DisplayName("that was a whole import is undone whole, with the former owner's renewals")
    void undo() {
        Scene resold = scene();
        String seller = sell(resold);
        voucher(order(seller, resold.serial));
        String added = unique("SN");
        String id = idOf(importing(resold.serial + "\n" + added, "owner", owner(scene().domainCa), "transfer", "true"));
        undo(id);
        undo(id);

        assertThat(ownerOf(resold.serial)).isEqualTo(seller);
        voucher(place(admin.at("renewals"), seller, resold.serial));
        declined(() -> device(added), 404, "no device");
        assertThat(actions(added)).containsExactly("imported", "import-undone");
        assertThat(JsonMembers.text(admin.at("log", "verification").send("POST", json()), "intact"))
                .isEqualTo("true");
    }

    @Test
    @DisplayName("is not undone at all once a voucher or a later change rests on any of it")
    void refused() {
        String owner = owner(scene().domainCa);
        List<String> serials = Stream.generate(() -> unique("SN")).limit(4).toList();
        String vouchered = idOf(importing(serials.get(0) + "\n" + serials.get(1), "owner", owner));
        String blocked = idOf(importing(serials.get(2) + "\n" + serials.get(3), "owner", owner));
        voucher(order(owner, serials.get(0)));
        alter(serials.get(2), "block");
        declined(() -> undo(vouchered), 409, serials.get(0), "has had a voucher");
        declined(() -> undo(blocked), 409, serials.get(2), "changed since");
        assertThat(serials).allSatisfy(serial -> assertThat(ownerOf(serial)).isEqualTo(owner));
    }

    @Test
    @DisplayName("is undone after the later imports are, however large it is")
    void inReverse() {
        String batch = unique("B");
        String sheet = IntStream.range(1000, 3500)
                .mapToObj(i -> batch + "-" + i + "\n")
                .collect(joining());
        String first = idOf(importing(sheet));
        String second = idOf(importing(sheet, "owner", owner(scene().domainCa)));
        declined(() -> undo(first), 409, "changed since");
        undo(second);
        assertThat(ownerOf(batch + "-3499")).isEmpty();
        undo(first);
        assertThat(admin.at("devices").with("search", Optional.of(batch)).all()).isEmpty();
    }

    @Test
    @DisplayName("is not undone in favour of an owner that is gone")
    void formerOwnerRemoved() {
        Scene scene = scene();
        String seller = sell(scene);
        String id = idOf(importing(scene.serial, "owner", owner(scene().domainCa), "transfer", "true"));
        admin.at("owners", seller).send("DELETE", json());
        declined(() -> undo(id), 409, "has been removed");
    }

    @Test
    @DisplayName("takes no block with it, unless that is asked for")
    void blocks() {
        Scene stolen = scene();
        alter(stolen.serial, "block");
        declined(() -> alter(stolen.serial, "remove"), 409, "unblock it first");

        Scene listed = scene();
        String owner = sell(listed);
        for (String serial : List.of(unique("SN"), listed.serial)) {
            String id = idOf(importing("serial,blocked\n" + serial + ",yes"));
            declined(() -> undo(id), 409, serial, "--unblock");
            assertThat(JsonMembers.text(device(serial), "blocked")).isEqualTo("true");
            admin.at("past-imports", id, "undo")
                    .with("unblock", Optional.of(true))
                    .send("POST", json());
        }
        voucher(order(owner, listed.serial));
    }

    @Test
    @DisplayName("takes no sale with it that a later import states again")
    void repeated() {
        String owner = owner(scene().domainCa);
        String january = unique("SN");
        String first = idOf(importing(january, "owner", owner));
        String unrelated = idOf(importing(unique("SN"), "owner", owner));
        String cumulative = idOf(importing(january + "\n" + unique("SN"), "owner", owner));
        declined(() -> undo(first), 409, "import " + cumulative + " lists some of its devices");
        assertThat(ownerOf(january)).isEqualTo(owner);
        undo(unrelated);
        undo(cumulative);
        undo(first);
        declined(() -> device(january), 404, "no device");
    }

    @Test
    @DisplayName("takes no sale or block with it that has been asked for again")
    void confirmed() {
        String owner = owner(scene().domainCa);
        String sold = unique("SN");
        String stolen = unique("SN");
        String sale = idOf(importing(sold, "owner", owner));
        String block = idOf(importing("serial,blocked\n" + stolen + ",yes"));
        alter(sold, "transfer", "to", owner);
        alter(stolen, "block");
        declined(() -> undo(sale), 409, sold, "again since");
        declined(() -> undo(block), 409, stolen, "again since");
    }

    private static String idOf(Item.Members imported) {
        return JsonMembers.text(imported, "import-id");
    }

    private void undo(String id) {
        admin.at("past-imports", id, "undo").send("POST", json());
    }

    private List<String> actions(String serial) {
        return column(admin.at("devices", serial, "history").page().items(), "action");
    }
}
