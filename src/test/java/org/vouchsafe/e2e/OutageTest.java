package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.e2e.MasaProcess.LAUNCHER;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.testing.Crowd;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.Postgres;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("RFC 8995 section 5.6: no voucher is missing from the log")
class OutageTest {
    @TempDir
    Path folder;

    @Test
    @DisplayName("a full disk gives 503 until there is room again, and SIGTERM then ends the server cleanly under load")
    void fullDisk() throws IOException {
        String prlimit = Outside.program("prlimit");
        Customer customer = new Customer(folder);
        try (MasaProcess masa = customer.serve(LAUNCHER)) {
            Crowd<String> crowd = new Crowd<>(4, () -> customer.onboard(masa));
            try (crowd) {
                crowd.awaitMore(30);
                ProgramRun.of(folder, prlimit, "--pid=" + masa.pid(), "--fsize=8192:")
                        .succeeded();
                Eventually.holds("requests are refused", () -> crowd.failures().size() > 10);
                assertThat(customer.statusOf(masa, "/readyz")).isEqualTo(503);
                assertThat(customer.statusOf(masa, "/healthz")).isEqualTo(200);
                ProgramRun.of(folder, prlimit, "--pid=" + masa.pid(), "--fsize=unlimited:")
                        .succeeded();
                crowd.awaitMore(30);
                Eventually.holds("it is ready", () -> customer.statusOf(masa, "/readyz") == 200);
                assertThat(crowd.failures())
                        .allSatisfy(failure -> assertThat(failure).hasMessageContaining("but was: 503"));
                assertThat(masa.stop()).isZero();
            }
            assertThat(Operator.masa(folder, "voucher list --csv --dir @masa")).contains(crowd.results());
        }
        assertThat(Operator.masa(folder, "log verify --dir @masa")).startsWith("Intact");
    }

    @Test
    @DisplayName(
            "a store moves from H2 to PostgreSQL with its log; of two nodes there one is killed under load, and the other goes on")
    void movedAndKilled() throws IOException {
        String database = Postgres.get().newDatabase();
        Customer customer = new Customer(folder);
        String early;
        try (MasaProcess masa = customer.serve(LAUNCHER)) {
            early = customer.onboard(masa);
            Operator.masa(folder, "log verify --dir @masa --save @checkpoint");
            Operator.masa(folder, "backup @backup.zip --dir @masa");
        }
        Operator.masa(folder, "restore @backup.zip --dir @one --db " + database);
        assertThat(folder.resolve("one/store")).doesNotExist();
        ProgramRun.of(folder, Outside.program("cp"), "-a", "one", "two").succeeded();
        try (MasaProcess doomed = customer.serve(LAUNCHER, Map.of(), "one");
                MasaProcess survivor = customer.serve(LAUNCHER, Map.of(), "two")) {
            Crowd<String> here = new Crowd<>(4, () -> customer.onboard(doomed));
            Crowd<String> there = new Crowd<>(2, () -> customer.onboard(survivor));
            try (here;
                    there) {
                here.awaitMore(40);
                doomed.kill();
                there.awaitMore(20);
            }
            assertThat(there.failures()).isEmpty();
            assertThat(Operator.masa(folder, "voucher list --csv --dir @two"))
                    .contains(early)
                    .contains(here.results())
                    .contains(there.results());
            assertThat(Operator.masa(folder, "log verify --dir @two --checkpoint @checkpoint"))
                    .startsWith("Intact");
        }
    }
}
