package org.vouchsafe.masa.groups;

import java.time.InstantSource;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.server.access.Caller;

/**
 * The way to the groups' tables. Changes take turns with those of the inventory, on every node, so none can cross a sale or an
 * owner's removal; and each has the orders that are under way checked again.
 */
record GroupStore(Inventory inventory, InstantSource clock) {
    <T> T read(Caller caller, Function<Visit, T> work) {
        return inventory.read(sql -> work.apply(new Visit(sql, caller, clock.instant())));
    }

    <T> T make(Caller caller, Function<Visit, T> work) {
        return inventory.changeBeside(caller, sql -> work.apply(new Visit(sql, caller, clock.instant())));
    }

    void change(Caller caller, Consumer<Visit> work) {
        make(caller, visit -> {
            work.accept(visit);
            return true;
        });
    }
}
