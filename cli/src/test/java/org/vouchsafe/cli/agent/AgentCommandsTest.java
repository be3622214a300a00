package org.vouchsafe.cli.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.cli.Commands;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.kit.VouchsafeExtension;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Listening;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ProgramRun;

@ExtendWith(VouchsafeExtension.class)
@DisplayName("masa agent")
class AgentCommandsTest {
    private final Testbed testbed;
    private final Path identity;
    private final Path work;
    private final String name = "tech-" + Bytes.random(4).hex();
    private final List<Device> devices = new ArrayList<>();

    private record Device(Pledge pledge, Listening listening, List<String> steps) {
        String serial() {
            return pledge.serialNumber();
        }

        List<String> byAddress() {
            return List.of("--pledge", listening.url().getAuthority());
        }

        List<String> as(String serial) {
            return List.of("--pledge", serial + "=" + listening.url().getAuthority());
        }
    }

    AgentCommandsTest(Testbed testbed, @TempDir Path folder) {
        this.testbed = testbed;
        identity = folder.resolve("identity");
        work = folder.resolve("work");
    }

    @BeforeEach
    void issueIdentity() {
        registrar("agent", "issue", name, "--out", identity).succeeded();
    }

    @AfterEach
    void stop() {
        devices.forEach(device -> device.listening.close());
    }

    @Test
    void fourRunsOnboardManyPledgesThoughOneFails() {
        List<Device> sound = Stream.generate(this::device).limit(12).toList();
        Device foreign = listen(
                Pledge.builder(
                        Factory.named("Other", InstantSource.system()).mint("FOREIGN", KeyType.P256, Optional.empty()),
                        testbed.masaAnchors()),
                0);
        agent(
                        "collect",
                        devices.stream()
                                .flatMap(each -> each.byAddress().stream())
                                .toList())
                .succeeded();

        List<ProgramRun> runs = List.of(atRegistrar("submit"), agent("deliver"), atRegistrar("report"));

        assertThat(runs).extracting(ProgramRun::status).containsOnly(1);
        assertThat(runs.get(0).out()).containsPattern("FOREIGN .*404");
        assertThat(sound).allSatisfy(this::assertOnboarded);
        assertThat(foreign.listening.enrolled()).isNotDone();
        assertThat(agent("query").succeeded().out())
                .containsOnlyOnce("factory-default")
                .contains("enroll-success");
    }

    @Test
    void anInterruptedRunResumesAndRepeatsNothing() throws IOException {
        Device device = device();
        agent("collect", device.byAddress(), device.as(device.serial())).succeeded();
        lose("enroll-request.json");
        agent("collect", device.byAddress()).succeeded();
        testbed.withoutMasa(() -> assertThat(atRegistrar("submit").status()).isEqualTo(1));
        atRegistrar("submit").succeeded();
        lose("ca-certificates.json");
        testbed.withoutMasa(() -> atRegistrar("submit").succeeded());
        agent("deliver").succeeded();
        lose("enroll-status.json");
        agent("deliver").succeeded();
        atRegistrar("report").succeeded();
        lose("enroll-status.reported");
        atRegistrar("report").succeeded();

        assertOnboarded(device);
        assertThat(device.steps)
                .filteredOn(step -> step.contains("triggered") || step.contains("verified the voucher"))
                .hasSize(2);
        assertThat(JsonMembers.objects(Commands.json(registrar("show", device.serial(), "--json")), "ldevids"))
                .hasSize(1);
    }

    @Test
    void devicesThatTakeTurnsAtOneAddressAreEachCollected() {
        Device first = device();
        agent("collect", first.byAddress()).succeeded();
        first.listening.close();
        Device second = listen(testbed.pledge(), first.listening.url().getPort());

        assertThat(agent("collect", second.byAddress()).succeeded().out()).contains(second.serial());
        assertThat(atRegistrar("submit").succeeded().out()).contains(first.serial(), second.serial());
    }

    @Test
    void whatAnotherDeviceSignsIsNeitherKeptNorReported() {
        Device meant = device();
        Device neighbour = device();
        agent("collect", meant.byAddress(), neighbour.byAddress()).succeeded();
        atRegistrar("submit").succeeded();

        assertThat(agent("deliver", neighbour.as(meant.serial()), meant.as(neighbour.serial()))
                        .out())
                .contains("a different device responded");
        assertThat(atRegistrar("report").out()).doesNotContain("reported");
        agent("deliver").succeeded();
        atRegistrar("report").succeeded();

        assertThat(devices).allSatisfy(this::assertOnboarded);
        assertThat(agent("collect", device().as("MISTAKEN")).out()).contains("a different device responded");
    }

    @Test
    void aPledgeThatRestartedRefusesItsVoucherAndIsCollectedAgain() {
        Device before = device();
        agent("collect", before.byAddress()).succeeded();
        atRegistrar("submit").succeeded();
        Device after = listen(Pledge.builder(before.pledge.idevid(), testbed.masaAnchors()), 0);

        assertThat(agent("deliver", after.byAddress()).status()).isEqualTo(2);
        assertThat(agent("deliver", after.as(after.serial())).out()).contains("--again");
        atRegistrar("report").succeeded();
        assertThat(registrar("show", after.serial()).out()).contains("voucher-rejected");
        agent("collect", after.byAddress(), "--again").succeeded();
        Stream.of(atRegistrar("submit"), agent("deliver"), atRegistrar("report"))
                .forEach(ProgramRun::succeeded);

        assertOnboarded(after);
    }

    @Test
    void startingOverKeepsTheStatusesOfAPledgeThatHasEnrolled() {
        Device device = device();
        Stream.of(agent("collect", device.byAddress()), atRegistrar("submit"), agent("deliver"))
                .forEach(ProgramRun::succeeded);

        assertThat(agent("collect", device.as(device.serial()), "--again").out())
                .contains("has already joined a domain");
        atRegistrar("report").succeeded();

        assertOnboarded(device);
    }

    @Test
    void nothingIsSubmittedToAnotherServerOrByARevokedAgent() {
        agent("collect", device().byAddress()).succeeded();

        assertThat(agent("submit", "--registrar", testbed.masaUrl()).out()).contains("cannot be reached");
        registrar("agent", "revoke", name).succeeded();
        assertThat(atRegistrar("submit").out()).contains("has been revoked");
        assertThat(registrar("agent", "list").out()).containsPattern(name + " .* (true|yes)");
    }

    private Device device() {
        return listen(testbed.pledge().withoutClock(), 0);
    }

    private Device listen(Pledge.Builder builder, int port) {
        List<String> steps = new CopyOnWriteArrayList<>();
        Pledge pledge = builder.observer(steps::add).build();
        Device device =
                new Device(pledge, pledge.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), port)), steps);
        devices.add(device);
        return device;
    }

    /** As if the run had ended just before it wrote this file. */
    private void lose(String file) throws IOException {
        Files.delete(Folders.filesIn(work).stream()
                .filter(each -> each.endsWith(file))
                .findFirst()
                .orElseThrow());
    }

    private void assertOnboarded(Device device) {
        assertThat(device.listening.enrolled()).isCompleted();
        assertThat(registrar("show", device.serial()).out()).contains("its LDevID is in use");
    }

    private ProgramRun atRegistrar(String command) {
        return agent(command, "--registrar", testbed.registrarUrl());
    }

    private ProgramRun agent(String command, Object... more) {
        return masa(Stream.concat(Stream.of("agent", command, "--identity", identity, "--dir", work), Stream.of(more))
                .toArray());
    }

    private ProgramRun registrar(Object... words) {
        return masa("registrar", List.of(words), "--dir", testbed.registrarFolder());
    }
}
