package org.vouchsafe.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.cli.Commands;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ProgramRun;

class BenchCommandTest {
    @ParameterizedTest
    @ValueSource(strings = {"--json", "--json --new-connections"})
    @DisplayName("masa bench gets a voucher for every request, in each envelope")
    void smallRun(String flags, @TempDir Path folder) {
        Credential maker = Factory.named("Maker CA", InstantSource.system()).ca();
        KeyFiles.write(maker, folder.resolve("maker.pem"));
        try (Masa masa = Masa.open(Home.take(folder), ServeOptions.loopback(maker.chain(), InstantSource.system()))) {
            ProgramRun run = Commands.masa(
                    "bench",
                    "--url",
                    masa.listen(),
                    "--masa-ca",
                    folder.resolve("masa-ca.pem"),
                    "--ca-cert",
                    folder.resolve("maker.pem"),
                    List.of(("--count 20 --warm-up 0 --connections 2 --registrars 2 " + flags).split(" ")));
            assertThat(Json.read(Bytes.utf8(run.succeeded().out())).asArray("the rows"))
                    .extracting(row -> JsonMembers.text(row.asMembers("a row"), "vouchers"))
                    .containsExactly("20", "20", "20");
            assertThat(masa.api().at("vouchers").all().map(voucher -> JsonMembers.text(voucher, "serial-number")))
                    .hasSize(60)
                    .doesNotHaveDuplicates();
        }
    }
}
