package org.vouchsafe.registrar.cmp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.CmpDevice;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Postgres;
import org.vouchsafe.testing.TestClock;

@DisplayName("Open CMP transactions, with two nodes on PostgreSQL")
class TransactionsTest {
    @Test
    void areSharedBoundedAndAdvancedOnce() {
        String url = Postgres.get().newDatabase();
        TestClock clock = new TestClock();
        Message request =
                Message.sign(CmpDevice.opening(), new Body.Acknowledgment(), Certificates.root("Device"), List.of());
        Function<String, PledgeRecord.Key> device = serial -> new PledgeRecord.Key(serial, Bytes.utf8("ca"));
        try (Database first = new Database(url, Registrar.SCHEMA);
                Database second = new Database(url, Registrar.SCHEMA);
                LockedWrites firstWrites = new LockedWrites(first);
                LockedWrites secondWrites = new LockedWrites(second)) {
            Transactions one = new Transactions(first, firstWrites, clock, 2);
            Transactions other = new Transactions(second, secondWrites, clock, 2);
            Transactions.Open a = one.begin(device.apply("A"), Bytes.utf8("a"), request, Bytes.random(16));
            Transactions.Open b = other.begin(device.apply("B"), Bytes.utf8("b"), request, Bytes.random(16));

            assertThat(other.find(a.name())).contains(a);
            assertThat(other.advance(a, Bytes.random(16))).isTrue();
            assertThat(one.advance(a, Bytes.random(16))).isFalse();
            assertThatThrownBy(() -> one.begin(device.apply("C"), Bytes.utf8("c"), request, b.nonce()))
                    .hasMessageContaining("too many");

            one.begin(device.apply("B"), Bytes.utf8("b2"), request, b.nonce());
            assertThat(other.awaitConfirmation(b)).isEmpty();
            assertThat(other.confirm(b)).isFalse();

            clock.advance(Transactions.MESSAGE_TIMEOUT.plusSeconds(1));
            other.expire();
            assertThat(one.confirm(a)).isFalse();
            assertThat(one.begin(device.apply("C"), Bytes.utf8("c"), request, b.nonce())
                            .delivered())
                    .isFalse();
        }
    }
}
