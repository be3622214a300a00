package org.vouchsafe.cli.demo;

import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.settings.Values;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Start real servers on loopback, onboard devices, and tell each step.")
public final class DemoCommand extends Action {
    enum Flow {
        CMS,
        JWS,
        COSE,
        OFFLINE;

        @Override
        public String toString() {
            return Values.word(this);
        }
    }

    @Option(
            names = "--flow",
            paramLabel = "FLOW",
            description = "One of: ${COMPLETION-CANDIDATES}. Default: all, then an attack.")
    List<Flow> flows = new ArrayList<>();

    @Option(names = "--keep", description = "Leave the servers running until Ctrl-C.")
    boolean keep;

    @Override
    public Integer call() {
        Logging.errorsOnly();
        Providers.installNativeForTls();
        try (Testbed testbed = Testbed.start()) {
            Stage stage = new Stage(testbed, out());
            out().println("A MASA listens on " + testbed.masaUrl() + ", and a customer's registrar on "
                    + testbed.registrarUrl() + ".");
            (flows.isEmpty() ? List.of(Flow.values()) : flows).forEach(flow -> play(flow, stage));
            if (flows.isEmpty()) {
                AttackScene.play(stage);
            }
            if (keep) {
                stage.scene("The servers keep running. Ctrl-C stops them.");
                Serving.untilStopped(testbed);
            }
        }
        return Shell.DONE;
    }

    private static void play(Flow flow, Stage stage) {
        switch (flow) {
            case CMS, JWS, COSE -> direct(Format.valueOf(flow.name()), stage);
            case OFFLINE -> OfflineScene.play(stage);
        }
    }

    private static void direct(Format format, Stage stage) {
        stage.scene("Onboarding with a " + format.name() + " voucher");
        Pledge device = stage.device().format(format).build();
        device.onboard(stage.testbed().registrarUrl());
        stage.conclude(device);
    }
}
