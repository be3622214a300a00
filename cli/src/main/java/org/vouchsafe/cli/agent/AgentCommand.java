package org.vouchsafe.cli.agent;

import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.agent.Agent;
import org.vouchsafe.agent.Browser;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        description = {
            "Act as a registrar-agent, for devices that cannot reach the registrar (BRSKI-PRM).",
            "The agent carries signed messages between the devices (pledges) and the registrar. Run"
                    + " collect, submit, deliver and report in that order. To resume an interrupted step, run it"
                    + " again."
        })
public final class AgentCommand {
    @Command(description = "Step 1, on the pledges' network: collect their voucher and enrollment requests.")
    int collect(
            @Mixin Work work,
            @Mixin Pledges pledges,
            @Option(
                            names = "--again",
                            description =
                                    "Start over and collect new requests from these pledges, for example after a pledge has"
                                            + " restarted.")
                    boolean again) {
        List<Agent.Contact> contacts = pledges.contacts();
        if (contacts.isEmpty()) {
            throw new CommandFailedException(
                    pledges.browse.isPresent()
                            ? "no pledge was found by DNS-SD"
                            : "give the pledges' addresses with --pledge, or find them with --discover");
        }
        return work.run(agent -> agent.collect(contacts, again));
    }

    @Command(
            description = "Step 2, on the registrar's network: submit the requests, and get vouchers and domain"
                    + " certificates (LDevIDs).")
    int submit(
            @Mixin Work work,
            @Option(
                            names = "--registrar",
                            required = true,
                            paramLabel = "URL",
                            description = "The registrar, such as https://registrar.example.com:8443.")
                    String registrar) {
        return work.run(agent -> agent.submit(Values.httpsUrl(registrar)));
    }

    @Command(
            description = {
                "Step 3, on the pledges' network: deliver the vouchers and LDevIDs.",
                "Give --pledge or --discover only if the pledges' addresses have changed."
            })
    int deliver(@Mixin Work work, @Mixin Pledges pledges) {
        List<Agent.Contact> moved = pledges.contacts();
        if (moved.stream().anyMatch(contact -> contact.serial().isEmpty())) {
            throw new ParameterException(
                    work.spec.commandLine(), "give the new address of a pledge as --pledge SERIAL=HOST:PORT");
        }
        return work.run(agent -> agent.deliver(moved));
    }

    @Command(description = "Step 4, on the registrar's network: forward the pledges' signed status reports.")
    int report(
            @Mixin Work work,
            @Option(
                            names = "--registrar",
                            required = true,
                            paramLabel = "URL",
                            description = "The registrar, such as https://registrar.example.com:8443.")
                    String registrar) {
        return work.run(agent -> agent.report(Values.httpsUrl(registrar)));
    }

    @Command(description = "On the pledges' network: ask each pledge for its onboarding status.")
    int query(@Mixin Work work) {
        return work.run(Agent::query);
    }

    static final class Work {
        @Spec(Spec.Target.MIXEE)
        CommandSpec spec;

        @Option(
                names = "--identity",
                required = true,
                paramLabel = "DIR",
                description = "The directory with the agent's certificate and key, as written by `masa registrar agent"
                        + " issue`.")
        Path identity;

        @Option(
                names = "--dir",
                required = true,
                paramLabel = "DIR",
                description = "The agent's working directory, which keeps each pledge's messages between steps. Use the"
                        + " same directory for every step.")
        Path folder;

        @Option(names = "--json", description = "Print the result as JSON.")
        boolean json;

        int run(Function<Agent, List<Agent.Result>> step) {
            Credential own = KeyFiles.credential(identity.resolve("agent.pem"), identity.resolve("agent.key"));
            if (!own.certificate().isValidAt(Instant.now())) {
                throw new CommandFailedException("the agent's certificate is not valid now: its expiry is "
                        + own.certificate().notAfter() + ". Get a new one with `masa registrar agent issue`");
            }
            List<Agent.Result> results = step.apply(
                    new Agent(own, KeyFiles.lowest(KeyFiles.certificates(identity.resolve("registrar.pem"))), folder));
            new Printer(spec.commandLine().getOut(), spec.commandLine().getErr(), json)
                    .list(
                            results.stream()
                                    .map(result -> new JsonBuilder()
                                            .put("pledge", result.pledge())
                                            .put("done", result.done())
                                            .put("detail", result.detail())
                                            .item()),
                            "The working directory contains no pledges. Start with: masa agent collect",
                            "pledge",
                            "done",
                            "detail");
            return !results.isEmpty() && results.stream().allMatch(Agent.Result::done) ? Shell.DONE : Shell.FAILED;
        }
    }

    static final class Pledges {
        @Option(
                names = "--pledge",
                paramLabel = "[SERIAL=]HOST:PORT",
                description = "The address of a pledge, optionally with its serial number, such as"
                        + " SN-001=192.0.2.10:8080. Repeatable.")
        List<String> given = new ArrayList<>();

        @Option(
                names = "--discover",
                paramLabel = "ADDRESS",
                description = "Find pledges by DNS-SD on the network where this machine has this IP address, such as"
                        + " 192.0.2.1.")
        Optional<InetAddress> browse = Optional.empty();

        @Option(
                names = "--wait",
                paramLabel = "DURATION",
                description = "With --discover: how long to listen for pledges. Default: 6s.")
        Duration time = Duration.ofSeconds(6);

        List<Agent.Contact> contacts() {
            return Stream.concat(
                            given.stream().map(Pledges::contact),
                            browse.stream().flatMap(own -> Browser.find(own, time).stream()))
                    .distinct()
                    .toList();
        }

        private static Agent.Contact contact(String text) {
            int equals = text.lastIndexOf('=');
            String address = text.substring(equals + 1);
            return new Agent.Contact(
                    equals < 0 ? Optional.empty() : Optional.of(text.substring(0, equals)),
                    Values.webUrl(address.contains("://") ? address : "http://" + address));
        }
    }
}
