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

@Command(description = "See and handle a MASA's or a registrar's incidents.")
public final class IncidentCommand {
    @Command(description = "List open incidents, newest first.")
    int list(@Option(names = "--all", description = "Cleared ones too.") boolean all, @Mixin Target target) {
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

    @Command(description = "Show an incident.")
    int show(@Parameters(paramLabel = "ID") String id, @Mixin Target target) {
        return target.either(
                (api, printer) -> printer.object(api.at("incidents", id).get(), () -> {}));
    }

    @Command(aliases = "ack", description = "Say that someone is looking into an incident.")
    int acknowledge(@Parameters(paramLabel = "ID") String id, @Mixin Target target) {
        return target.either((api, printer) -> printer.result(
                api.at("incidents", id, "acknowledge").send("POST", new JsonBuilder()), "Acknowledged."));
    }

    @Command(description = "Run checks, and name the cause and the remedy.")
    int diagnose(@Parameters(paramLabel = "ID") String id, @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members incident = api.at("incidents", id, "diagnose").send("POST", new JsonBuilder());
            printer.result(
                    incident,
                    JsonMembers.text(incident, "root-cause") + " " + JsonMembers.text(incident, "resolve-suggestion"));
        });
    }

    @Command(description = "Clear an incident. A condition that checks still find is not cleared.")
    int resolve(
            @Parameters(paramLabel = "ID") String id,
            @Option(names = "--resolved", description = "It was mended elsewhere: clear it without checks.")
                    boolean resolved,
            @Mixin Target target) {
        return target.either((api, printer) -> printer.result(
                api.at("incidents", id, "resolve").send("POST", new JsonBuilder().put("resolved", resolved)),
                "Cleared."));
    }
}
