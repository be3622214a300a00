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

@Command(
        name = "onboard",
        description = {
            "Onboard one simulated device, and print each step.",
            "The domain certificate (LDevID) that it receives is saved to disk."
        })
final class OnboardCommand extends Action {
    @Option(
            names = "--registrar",
            paramLabel = "URL",
            description = "The registrar, such as https://localhost:8443 or coaps://localhost:5684. With a coap://"
                    + " URL, the device discovers a join proxy at that address. Repeatable: several registrars"
                    + " are tried in turn, repeatedly.")
    List<URI> registrars = new ArrayList<>();

    @Option(
            names = "--cloud",
            paramLabel = "URL",
            description = "Instead of --registrar: the manufacturer's cloud registrar, such as"
                    + " https://masa.example.com:9443.")
    Optional<URI> cloud = Optional.empty();

    @Option(
            names = "--cloud-ca",
            paramLabel = "FILE",
            description = "The trust anchors for the cloud registrar's TLS certificate, such as masa-ca.pem."
                    + " Default: the certificates in --masa-ca.")
    List<Path> cloudCas = new ArrayList<>();

    @Mixin
    DeviceOptions device;

    @Option(
            names = "--misbehave",
            paramLabel = "HOW",
            description = "Break the protocol on purpose, to test that the registrar refuses the device. One of:"
                    + " ${COMPLETION-CANDIDATES}.")
    Optional<Misbehaviour> misbehaviour = Optional.empty();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The directory to write SERIAL.ldevid.pem, its key and the domain's CA certificates to."
                    + " Default: the current directory.")
    Path folder = Path.of("");

    @Option(
            names = "--save-artifacts",
            description = "Also save each request, voucher and certificate in the --out directory.")
    boolean saveArtifacts;

    @Option(names = "--json", description = "Print the result as JSON.")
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
