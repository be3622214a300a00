package org.vouchsafe.cli.demo;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Run a demo that starts local servers, onboards devices and explains each step.")
public final class DemoCommand extends Action {
    enum Flow {
        CMS,
        JWS,
        COSE,
        OFFLINE,
        COAPS,
        PRM,
        CLOUD,
        SZTP,
        POST_QUANTUM;

        @Override
        public String toString() {
            return Values.word(this);
        }
    }

    @Option(
            names = "--flow",
            paramLabel = "FLOW",
            description = "The onboarding flow to show: ${COMPLETION-CANDIDATES}. Repeatable. Default: all flows,"
                    + " followed by a replay attack that is refused.")
    List<Flow> flows = new ArrayList<>();

    @Option(
            names = "--keep",
            description = "Keep the servers running until Ctrl-C, and print how to sign in to their web consoles.")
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
                ConsoleScene.play(stage);
                Serving.untilStopped(testbed);
            }
        }
        return Shell.DONE;
    }

    private static void play(Flow flow, Stage stage) {
        switch (flow) {
            case CMS, JWS, COSE ->
                direct(
                        stage,
                        "Onboarding with a " + flow.name() + " voucher",
                        stage.device().format(Format.valueOf(flow.name())),
                        stage.testbed().registrarUrl());
            case COAPS ->
                direct(
                        stage,
                        "Onboarding a constrained device, over CoAP and DTLS",
                        stage.device().withoutClock().naming(Pledge.Naming.PUBLIC_KEY),
                        stage.testbed().coapsUrl());
            case PRM -> AgentScene.play(stage);
            case CLOUD -> CloudScene.play(stage);
            case SZTP -> SztpScene.play(stage);
            case POST_QUANTUM -> PostQuantumScene.play(stage);
            case OFFLINE -> OfflineScene.play(stage);
        }
    }

    private static void direct(Stage stage, String title, Pledge.Builder builder, URI registrar) {
        stage.scene(title);
        Pledge device = builder.build();
        device.onboard(registrar);
        stage.conclude(device);
    }
}
