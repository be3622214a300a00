package org.vouchsafe.cli.registrar;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = {
            "Run a registrar.",
            "The first run creates the domain's CA, and writes its certificate to domain-ca.pem."
        })
final class RegistrarServeCommand extends Serving {
    @Option(
            names = "--masa-url",
            paramLabel = "URL",
            description = "The MASA to request vouchers from, such as https://masa.example.com:9443. Applies to"
                    + " this run only. Default: the MASA address in each device's IDevID.")
    Optional<String> masaUrl = Optional.empty();

    @Option(
            names = "--masa-ca",
            paramLabel = "FILE",
            description = "A CA certificate to trust for the MASA's TLS certificate, such as masa-ca.pem. It is"
                    + " remembered for later runs. Default: the JVM's trust store.")
    List<Path> masaCas = new ArrayList<>();

    @Option(
            names = "--coaps-port",
            paramLabel = "N",
            description = "Also serve CoAP over DTLS on this UDP port, usually 5684. Default: off, unless"
                    + " registrar.yaml enables it.")
    Optional<Integer> coapsPort = Optional.empty();

    @Option(
            names = "--admit",
            paramLabel = "POLICY",
            description = "What to do with a trusted manufacturer's device that is neither listed nor approved:"
                    + " approved (wait for an operator's approval), listed (refuse it) or any (admit it)."
                    + " Applies to this run only. Default: the setting admit, or approved.")
    Optional<String> admit = Optional.empty();

    @Option(
            names = "--list",
            paramLabel = "FILE",
            description = "A CSV or Excel file of serial numbers to add to the list of devices to admit.")
    Optional<Path> sheet = Optional.empty();

    @Override
    public Integer call() {
        RegistrarOptions more = new RegistrarOptions(masaUrl, KeyFiles.certificates(masaCas), admit, coapsPort);
        return serve((home, options) -> {
            Registrar registrar = Registrar.open(home, options, more);
            sheet.ifPresent(file -> new Printer(out(), err(), false)
                    .warnings(home.occupy(() -> Uploads.post(registrar.api().at("imports"), file))));
            return registrar;
        });
    }
}
