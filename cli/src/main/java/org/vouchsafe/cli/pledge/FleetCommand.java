package org.vouchsafe.cli.pledge;

import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Progress;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.pledge.Fleet;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "fleet",
        description = {
            "Mint and onboard many simulated devices, and report latencies and failures.",
            "This requires --ca-cert."
        })
final class FleetCommand extends Action {
    private static final int MAX_COUNT = 100_000;
    private static final int MAX_CONCURRENCY = 1000;

    @Option(
            names = "--registrar",
            required = true,
            paramLabel = "URL",
            description = "The registrar, such as https://localhost:8443.")
    URI registrar;

    @Option(names = "--count", paramLabel = "N", description = "The number of devices, from 1 to 100000. Default: 100.")
    int count = 100;

    @Option(
            names = "--concurrency",
            paramLabel = "N",
            description = "The number of devices to onboard at the same time, from 1 to 1000. Default: 10.")
    int concurrency = 10;

    @Mixin
    DeviceOptions device;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        if (count < 1
                || count > MAX_COUNT
                || concurrency < 1
                || concurrency > MAX_CONCURRENCY
                || device.idevid.isPresent()) {
            throw badUsage("a fleet needs --ca-cert instead of --idevid, --count must be from 1 to " + MAX_COUNT
                    + ", and --concurrency from 1 to " + MAX_CONCURRENCY);
        }
        Providers.installNativeForTls();
        List<Pledge> pledges = Stream.generate(device.devices(true))
                .limit(count)
                .map(Pledge.Builder::build)
                .toList();
        Fleet.Report report;
        try (Progress progress = new Progress(err(), "pledges", count)) {
            report = Fleet.onboard(registrar, pledges, concurrency, () -> progress.advance(1));
        }
        Item.Members summary = new JsonBuilder()
                .put("onboarded", report.latencies().size())
                .put("failed", count - report.latencies().size())
                .put("per-second", Math.round(report.perSecond() * 10) / 10.0)
                .put("p50-ms", report.percentile(0.5).toMillis())
                .put("p90-ms", report.percentile(0.9).toMillis())
                .put("p99-ms", report.percentile(0.99).toMillis())
                .put("max-ms", report.percentile(1).toMillis())
                .put(
                        "failures",
                        report.failures().entrySet().stream()
                                .map(each -> new JsonBuilder()
                                        .put("count", each.getValue())
                                        .put("cause", each.getKey()))
                                .toList())
                .item();
        Printer printer = new Printer(out(), err(), json);
        printer.object(
                summary, () -> printer.section("Failures", JsonMembers.objects(summary, "failures"), "count", "cause"));
        return report.failures().isEmpty() ? Shell.DONE : Shell.FAILED;
    }
}
