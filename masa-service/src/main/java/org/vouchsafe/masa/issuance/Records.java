package org.vouchsafe.masa.issuance;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.DeviceIdentity;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.voucher.KeyReference;

/** What a decision may look up: a MASA's database, or only the products for a tool that works without a database. */
interface Records {
    Catalog catalog();

    InventorySnapshot snapshot(List<String> serials);

    /** The device's vouchers without a nonce whose pin chains to a trust anchor, newest first. */
    List<Recorded> noncelessOf(DeviceIdentity device);

    /** Whether another CA's device with this serial number has had a voucher. */
    boolean hasLoggedTwin(DeviceId device);

    /** See {@link Inventory#lastDeployment}. */
    Optional<Recorded> lastDeployment(DeviceIdentity device);

    /** See {@link Inventory#pinChain}. */
    List<Cert> pinChain(String owner, KeyReference pin);

    record Stored(Inventory inventory, VoucherLog log) implements Records {
        @Override
        public Catalog catalog() {
            return inventory.catalog();
        }

        @Override
        public InventorySnapshot snapshot(List<String> serials) {
            return inventory.snapshot(serials);
        }

        @Override
        public List<Recorded> noncelessOf(DeviceIdentity device) {
            return device.names().stream()
                    .flatMap(name -> log.noncelessOf(name).stream())
                    .filter(each -> device.isExactly(each.entry().device()))
                    .sorted(Comparator.comparing(Recorded::id).reversed())
                    .toList();
        }

        @Override
        public boolean hasLoggedTwin(DeviceId device) {
            return device.hasIssuer() && log.knowsTwinOf(device);
        }

        @Override
        public Optional<Recorded> lastDeployment(DeviceIdentity device) {
            return inventory.lastDeployment(device).map(id -> log.get(Caller.local(), id));
        }

        @Override
        public List<Cert> pinChain(String owner, KeyReference pin) {
            return inventory.pinChain(owner, pin);
        }
    }

    record None(Catalog catalog) implements Records {
        @Override
        public InventorySnapshot snapshot(List<String> serials) {
            return InventorySnapshot.none(serials, catalog);
        }

        @Override
        public List<Recorded> noncelessOf(DeviceIdentity device) {
            return List.of();
        }

        @Override
        public boolean hasLoggedTwin(DeviceId device) {
            return false;
        }

        @Override
        public Optional<Recorded> lastDeployment(DeviceIdentity device) {
            return Optional.empty();
        }

        @Override
        public List<Cert> pinChain(String owner, KeyReference pin) {
            return List.of();
        }
    }
}
