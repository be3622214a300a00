package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.Devices;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.OwnerAliases;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.TestClock;

/** The signing key is fetched between the decision and its record, so that is where a test changes the inventory. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OvertakenOrderTest {
    private static final Caller STAFF = Caller.local();
    private static final Optional<String> NONE = Optional.empty();

    private final TestClock clock = new TestClock();
    private final Credential ca = TestMasa.ca("CA", clock);
    private final Queue<Runnable> meanwhile = new ArrayDeque<>();
    private Database database;
    private Inventory inventory;
    private VoucherLog log;
    private Devices devices;
    private DeviceName device;
    private String owner;

    @BeforeAll
    void open(@TempDir Path folder) {
        database = new Database(Database.embedded(folder), Masa.SCHEMA);
        Supplier<Credential> signing = () -> {
            Optional.ofNullable(meanwhile.poll()).ifPresent(Runnable::run);
            return ca;
        };
        inventory =
                new Inventory(database, new ProductSources(Fields.of(Item.Members.NONE), signing, ca.chain()), clock);
        log = new VoucherLog(database);
        devices = new Devices(inventory);
        new Owners(inventory, List::of).add(STAFF, "buyer", ca.chain(), Owner.Cloud.NONE, OwnerAliases.Update.NONE);
    }

    @AfterAll
    void close() {
        log.close();
        database.close();
    }

    @BeforeEach
    void sell() {
        owner = Bytes.random(4).hex();
        device = new DeviceName(owner, NONE, Optional.empty());
        new Owners(inventory, List::of).add(STAFF, owner, ca.chain(), Owner.Cloud.NONE, OwnerAliases.Update.NONE);
        devices.block(STAFF, device, true, NONE);
        devices.block(STAFF, device, false, NONE);
        devices.transfer(STAFF, device, owner, NONE, NONE);
    }

    @Test
    void aTransferThatComesFirstStopsTheVoucher() {
        stoppedBy(() -> devices.transfer(STAFF, device, "buyer", NONE, NONE), "no device");
    }

    @Test
    void aBlockThatComesFirstStopsTheVoucher() {
        stoppedBy(() -> devices.block(STAFF, device, true, NONE), "blocked");
    }

    @Test
    void aChangeOfAnchorsThatComesFirstStopsTheVoucher() {
        Owners.Update update = new Owners.Update(
                TestMasa.ca("Next", clock).chain(), List.of(), List.of(), Optional.empty(), OwnerAliases.Update.NONE);
        stoppedBy(
                () -> new Owners(inventory, List::of).update(STAFF, owner, update),
                "does not chain to one of the owner's trust anchors");
    }

    @Test
    void aChangeToSomethingElseDoesNot() {
        assertThat(orderDuring(() -> new Owners(inventory, List::of)
                                .add(STAFF, "other", ca.chain(), Owner.Cloud.NONE, OwnerAliases.Update.NONE))
                        .voucher())
                .isPresent();
        assertThat(log.noncelessOf(device.serial())).hasSize(1);
    }

    private void stoppedBy(Runnable change, String reason) {
        assertThat(orderDuring(change).fault().orElse("")).contains(reason);
        assertThat(log.noncelessOf(device.serial())).isEmpty();
    }

    private Orders.Outcome orderDuring(Runnable change) {
        meanwhile.add(change);
        Orders.Order order = new Orders.Order(
                owner, List.of(device), false, ca.chain(), Optional.empty(), Optional.empty(), false, Optional.empty());
        return new Orders(
                        new Authority(
                                inventory, log, (refusal, entry) -> {}, Revocation.offline(), new Metrics(), clock),
                        inventory,
                        log,
                        clock)
                .place(STAFF, order)
                .toList()
                .get(0);
    }
}
