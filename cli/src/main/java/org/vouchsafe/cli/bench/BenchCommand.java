package org.vouchsafe.cli.bench;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Progress;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.MasaUri;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = {
            "Benchmark a MASA with voucher requests for new devices.",
            "The throughput is compared with the ceiling: the rate that this machine could reach if"
                    + " it did only the cryptography. Use --url only with a MASA that you operate."
        })
public final class BenchCommand extends Action {
    /** The number of requests held in memory at a time. The time to generate the next batch is not measured. */
    private static final int BATCH = 30_000;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The MASA to benchmark, such as https://localhost:9443. Requires --masa-ca and --ca-cert."
                    + " Default: a temporary MASA is started with a 256 MB heap.")
    Optional<String> url = Optional.empty();

    @Option(
            names = "--masa-ca",
            paramLabel = "FILE",
            description = "With --url: the trust anchors for the MASA's TLS certificate and vouchers, such as"
                    + " masa-ca.pem. Repeatable.")
    List<Path> masaCas = new ArrayList<>();

    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "With --url: the certificate of an IDevID CA that the MASA trusts. It issues the"
                    + " certificates of the simulated devices.")
    Optional<Path> caCertificate = Optional.empty();

    @Option(
            names = "--ca-key",
            paramLabel = "FILE",
            description = "The private key of that CA. Default: read from the --ca-cert file.")
    Optional<Path> caKey = Optional.empty();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "The signature format: cms, jws or cose. Repeatable. Default: all three, one after another.")
    List<Format> formats = new ArrayList<>();

    @Option(
            names = "--old-cose-type",
            description = "Send COSE requests with the media type of earlier drafts of the standard.")
    boolean oldCoseType;

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "The number of requests to measure in each format. Default: 30000.")
    int count = BATCH;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "The number of requests to send in each format before measuring. Default: 60000.")
    int warmUp = 2 * BATCH;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "The number of concurrent connections, from 1 to 1000. Default: 32.")
    int connections = 32;

    @Option(
            names = "--new-connections",
            description = "Open a new connection with a full TLS handshake for each request. Default: connections"
                    + " are reused.")
    boolean newConnections;

    @Option(
            names = "--registrars",
            paramLabel = "N",
            description = "The number of simulated registrars, from 1 to 10000. Default: 50.")
    int registrars = 50;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        if (count < 1 || warmUp < 0 || connections < 1 || connections > 1000 || registrars < 1 || registrars > 10_000) {
            throw badUsage("--count must be at least 1, --warm-up at least 0, --connections from 1 to 1000, and"
                    + " --registrars from 1 to 10000");
        } else if (url.isPresent() != caCertificate.isPresent() || url.isPresent() == masaCas.isEmpty()) {
            throw badUsage("--url, --masa-ca and --ca-cert must be given together");
        }
        Providers.installNativeForTls();
        if (url.isPresent()) {
            Path ca = caCertificate.orElseThrow();
            List<Cert> anchors = KeyFiles.certificates(masaCas);
            return measure(
                    MasaUri.parse(url.get()),
                    new Factory(KeyFiles.credential(ca, caKey.orElse(ca)), InstantSource.system()),
                    anchors,
                    anchors);
        }
        Factory factory = Factory.named("Bench IDevID CA", InstantSource.system());
        try (ScratchMasa masa = new ScratchMasa(factory.ca().certificate())) {
            return measure(MasaUri.parse(masa.url().toString()), factory, masa.anchors(), masa.voucherAnchors());
        }
    }

    private int measure(MasaUri masa, Factory factory, List<Cert> anchors, List<Cert> voucherAnchors) {
        double ceiling = Ceiling.perSecond();
        Printer printer = new Printer(out(), err(), json);
        List<Item.Members> rows = new ArrayList<>();
        Map<String, Integer> failures = new TreeMap<>();
        for (Format format : formats.isEmpty() ? List.of(Format.values()) : formats) {
            Workload workload = new Workload(factory, masa, format, registrars);
            String type = oldCoseType && format == Format.COSE ? Format.OLD_COSE_MEDIA_TYPE : format.mediaType();
            try (Load load = new Load(
                    masa.endpoint("requestvoucher"),
                    type,
                    workload,
                    connections,
                    newConnections,
                    anchors,
                    voucherAnchors)) {
                Load.Result warm = send(load, workload, warmUp);
                Load.Result result = warm.failures().isEmpty() ? send(load, workload, count) : warm;
                failures.putAll(result.failures());
                rows.add(row(format, result, ceiling));
            }
        }
        printer.list(
                rows.stream(),
                "",
                "format",
                "per-second",
                "ceiling",
                "percent",
                "p50-ms",
                "p99-ms",
                "vouchers",
                "verified",
                "failed");
        failures.forEach((cause, times) -> printer.note(times + " failed: " + cause));
        return failures.isEmpty() ? Shell.DONE : Shell.FAILED;
    }

    private Load.Result send(Load load, Workload workload, int total) {
        Load.Result result = Load.Result.NONE;
        try (Progress progress = new Progress(err(), workload.format() + " requests", total)) {
            for (int done = 0; done < total && result.failures().isEmpty(); done += BATCH) {
                result = result.plus(load.run(workload.make(Math.min(BATCH, total - done), () -> progress.advance(1))));
            }
        }
        return result;
    }

    private static Item.Members row(Format format, Load.Result result, double ceiling) {
        DoubleUnaryOperator tenths = value -> Math.round(value * 10) / 10.0;
        return new JsonBuilder()
                .put("format", format)
                .put("per-second", Math.round(result.perSecond()))
                .put("ceiling", Math.round(ceiling))
                .put("percent", tenths.applyAsDouble(100 * result.perSecond() / ceiling))
                .put("p50-ms", tenths.applyAsDouble(result.millisAt(0.5)))
                .put("p99-ms", tenths.applyAsDouble(result.millisAt(0.99)))
                .put("vouchers", result.latencies().size())
                .put("verified", result.verified())
                .put(
                        "failed",
                        result.failures().values().stream()
                                .mapToInt(Integer::intValue)
                                .sum())
                .put("provider", Providers.name())
                .item();
    }
}
