package org.vouchsafe.cli.demo;

import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.server.settings.Values;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

@Command(description = "Start real servers on loopback, onboard devices, and tell each step.")
public final class DemoCommand extends Action {
    enum Flow {
        CMS,
        JWS,
        COSE
    }

    @Option(
            names = "--flow",
            paramLabel = "FLOW",
            converter = Flows.class,
            description = "cms, jws or cose. Default: all, then an attack.")
    List<Flow> flows = new ArrayList<>();

    @Option(names = "--keep", description = "Leave the servers running until Ctrl-C.")
    boolean keep;

    @Override
    public Integer call() {
        Logging.errorsOnly();
        Providers.installNativeForTls();
        try (Stage stage = new Stage(out())) {
            out().println("A MASA listens on " + stage.masaUrl + ", and a customer's registrar on " + stage.registrarUrl
                    + ".");
            (flows.isEmpty() ? List.of(Flow.values()) : flows).forEach(flow -> play(flow, stage));
            if (flows.isEmpty()) {
                AttackScene.play(stage);
            }
            if (keep) {
                stage.scene("The servers keep running. Ctrl-C stops them.");
                Serving.untilStopped(stage);
            }
        }
        return Shell.DONE;
    }

    private static void play(Flow flow, Stage stage) {
        stage.scene("Onboarding with " + flow + " vouchers");
        stage.device().format(Format.valueOf(flow.name())).build().imprint(stage.registrarUrl);
    }

    static final class Flows implements ITypeConverter<Flow> {
        @Override
        public Flow convert(String text) throws Exception {
            return Shell.converter(word -> Values.choice(word, Flow.class)).convert(text);
        }
    }
}
