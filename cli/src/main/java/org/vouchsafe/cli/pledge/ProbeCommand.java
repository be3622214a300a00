package org.vouchsafe.cli.pledge;

import static java.util.stream.Collectors.joining;

import java.net.URI;
import java.util.List;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.pledge.Misbehaviour;
import org.vouchsafe.pledge.Probe;
import org.vouchsafe.server.json.JsonBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "probe",
        description = {
            "Test a registrar with misbehaving devices, and report any that it wrongly accepts.",
            "Use this only with a registrar that you operate."
        })
final class ProbeCommand extends Action {
    @Option(
            names = "--registrar",
            required = true,
            paramLabel = "URL",
            description = "The registrar, such as https://localhost:8443. It must admit the device without waiting"
                    + " for an operator's approval.")
    URI registrar;

    @Mixin
    DeviceOptions device;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        Providers.installNativeForTls();
        List<Probe.Finding> findings = Probe.run(registrar, device.devices(device.serial.isEmpty()), device.factory());
        new Printer(out(), err(), json)
                .list(
                        findings.stream()
                                .map(finding -> new JsonBuilder()
                                        .put(
                                                "case",
                                                finding.misbehaviour()
                                                        .map(Misbehaviour::toString)
                                                        .orElse("honest"))
                                        .put("outcome", finding.outcome())
                                        .put("right", finding.isRight())
                                        .put("detail", finding.detail())
                                        .item()),
                        "",
                        "case",
                        "outcome",
                        "right",
                        "detail");
        List<Misbehaviour> accepted = findings.stream()
                .filter(finding -> finding.outcome() == Probe.Outcome.ACCEPTED)
                .flatMap(finding -> finding.misbehaviour().stream())
                .toList();
        if (!accepted.isEmpty()) {
            throw new CommandFailedException("the registrar wrongly accepted: "
                    + accepted.stream().map(Misbehaviour::toString).collect(joining(", ")));
        } else if (!findings.stream().allMatch(Probe.Finding::isRight)) {
            throw new CommandFailedException(
                    "nothing was wrongly accepted, but the result is inconclusive: not every case got the expected response");
        }
        return Shell.DONE;
    }
}
