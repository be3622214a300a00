package org.vouchsafe.cli.admin;

import java.util.Optional;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List, diagnose and resolve the incidents of a MASA or a registrar.")
public final class IncidentCommand {
    @Command(description = "List open incidents, newest first.")
    int list(
            @Option(names = "--all", description = "Also list incidents that have been cleared.") boolean all,
            @Mixin Target target) {
        return target.either((api, printer) -> printer.list(
                api.at("incidents")
                        .with("cleared", Optional.of(false).filter(only -> !all))
                        .all(),
                "No incidents.",
                "incident-id",
                "priority",
                "status",
                "events",
                "name",
                "source"));
    }

    @Command(description = "Show the details of an incident.")
    int show(
            @Parameters(paramLabel = "ID", description = "The incident's ID, as shown by `masa incident list`.")
                    String id,
            @Mixin Target target) {
        return target.either(
                (api, printer) -> printer.object(api.at("incidents", id).get(), () -> {}));
    }

    @Command(aliases = "ack", description = "Acknowledge an incident, to record that someone is working on it.")
    int acknowledge(
            @Parameters(paramLabel = "ID", description = "The incident's ID, as shown by `masa incident list`.")
                    String id,
            @Mixin Target target) {
        return target.either((api, printer) -> printer.result(
                api.at("incidents", id, "acknowledge").send("POST", new JsonBuilder()), "Acknowledged."));
    }

    @Command(description = "Run diagnostic checks for an incident, and print its cause and how to fix it.")
    int diagnose(
            @Parameters(paramLabel = "ID", description = "The incident's ID, as shown by `masa incident list`.")
                    String id,
            @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members incident = api.at("incidents", id, "diagnose").send("POST", new JsonBuilder());
            printer.result(
                    incident,
                    JsonMembers.text(incident, "root-cause") + " " + JsonMembers.text(incident, "resolve-suggestion"));
        });
    }

    @Command(
            description = {
                "Clear an incident.",
                "If the checks find that the problem still exists, the incident stays open."
            })
    int resolve(
            @Parameters(paramLabel = "ID", description = "The incident's ID, as shown by `masa incident list`.")
                    String id,
            @Option(
                            names = "--resolved",
                            description =
                                    "Clear the incident without running the checks, because it was fixed by other means.")
                    boolean resolved,
            @Mixin Target target) {
        return target.either((api, printer) -> printer.result(
                api.at("incidents", id, "resolve").send("POST", new JsonBuilder().put("resolved", resolved)),
                "Cleared."));
    }
}
