package org.vouchsafe.cli.pledge;

import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.pledge.Misbehaviour;
import org.vouchsafe.pledge.Pledge;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "onboard", description = "Onboard one device, tell each step, and leave its LDevID on disk.")
final class OnboardCommand extends Action {
    @Option(
            names = "--registrar",
            paramLabel = "URL",
            description =
                    "https://, coaps://, or coap:// to discover a join proxy there. Several are tried in turn, again and again.")
    List<URI> registrars = new ArrayList<>();

    @Option(
            names = "--cloud",
            paramLabel = "URL",
            description = "In place of --registrar: the manufacturer's cloud registrar.")
    Optional<URI> cloud = Optional.empty();

    @Option(
            names = "--cloud-ca",
            paramLabel = "F",
            description = "The anchors of its TLS certificate. Default: those of --masa-ca.")
    List<Path> cloudCas = new ArrayList<>();

    @Mixin
    DeviceOptions device;

    @Option(names = "--misbehave", paramLabel = "HOW", description = "One of: ${COMPLETION-CANDIDATES}.")
    Optional<Misbehaviour> misbehaviour = Optional.empty();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Gets SERIAL.ldevid.pem, its key, and the domain's CA. Default: the current folder.")
    Path folder = Path.of("");

    @Option(names = "--save-artifacts", description = "Also save each request, voucher and certificate there.")
    boolean saveArtifacts;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() {
        if (registrars.isEmpty() == cloud.isEmpty()) {
            throw badUsage("give either --registrar or --cloud");
        }
        Providers.installNativeForTls();
        Pledge.Builder builder = device.devices(false).get();
        misbehaviour.ifPresent(chosen -> builder.misbehave(chosen, device.factory()));
        Narrator narrator =
                new Narrator(err(), new Outbox(folder), builder.build().serialNumber(), saveArtifacts);
        Pledge pledge = builder.observer(narrator).build();
        Enrolled enrolled = cloud.map(url -> pledge.onboardViaCloud(
                        url, KeyFiles.certificates(cloudCas.isEmpty() ? device.masaCas : cloudCas)))
                .orElseGet(() ->
                        registrars.size() == 1 ? pledge.onboard(registrars.get(0)) : pledge.onboardAtAny(registrars));
        new Printer(out(), err(), json).object(narrator.save(enrolled), () -> {});
        return Shell.DONE;
    }
}
