package org.vouchsafe.cli.pledge;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.pledge.Listening;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.http.Endpoint;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "listen",
        description = {
            "Simulate a device that waits for a registrar-agent to onboard it (BRSKI-PRM).",
            "The domain certificate (LDevID) that it receives is saved to disk."
        })
final class ListenCommand extends Action {
    @Mixin
    DeviceOptions device;

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: 127.0.0.1.")
    String host = Endpoint.LOOPBACK;

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "The port to listen on, such as 8080. Default: any free port.")
    int port;

    @Option(names = "--no-announce", description = "Do not announce the device by DNS-SD.")
    boolean silent;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The directory to write SERIAL.ldevid.pem, its key and the domain's CA certificates to."
                    + " Default: the current directory.")
    Path folder = Path.of("");

    @Option(names = "--save-artifacts", description = "Also save each request and voucher in the --out directory.")
    boolean saveArtifacts;

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A failure to save is printed.
    public Integer call() {
        if (device.enrollment != Pledge.EnrollmentProtocol.EST) {
            throw badUsage("CMP is not supported through a registrar-agent: leave out --enroll");
        }
        Pledge.Builder builder = device.devices(false).get();
        String serial = builder.build().serialNumber();
        Narrator narrator = new Narrator(err(), new Outbox(folder), serial, saveArtifacts);
        Listening pledge = builder.observer(narrator).build().listen(new InetSocketAddress(host, port));
        pledge.enrolled()
                .thenAccept(enrolled -> new Printer(out(), err(), false).object(narrator.save(enrolled), () -> {}))
                .exceptionally(failure -> {
                    err().println("masa: " + failure.getMessage());
                    return null;
                });
        if (!silent) {
            pledge.announce();
        }
        out().println("listening on " + pledge.url() + " as " + SafeText.of(serial));
        Serving.untilStopped(pledge);
        return Shell.DONE;
    }
}
