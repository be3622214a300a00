package org.vouchsafe.masa.groups;

import java.time.InstantSource;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.server.access.Caller;

/**
 * Access to the groups' tables. Changes take the inventory lock, on every node, so they cannot interleave with a sale
 * or an owner's removal. Each change also causes orders in progress to be checked again.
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
