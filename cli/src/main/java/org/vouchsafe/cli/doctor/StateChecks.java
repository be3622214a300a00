package org.vouchsafe.cli.doctor;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.json.JsonBuilder;

/** The checks of the server as a whole. */
record StateChecks(Server server) {
    private static final int MAX_INCIDENTS_LISTED = 10;

    void pendingChanges(Consumer<Finding> report) {
        if (server instanceof StoppedServer stopped) {
            if (stopped.databaseVersion() < Masa.SCHEMA.version()) {
                report.accept(
                        Finding.note("The database was written by an earlier release, and has been left unchanged.")
                                .caution(
                                        "This release's server, and its other commands with --dir (including the fixes below), upgrade the database. That cannot be undone.")
                                .step(
                                        "First stop every node, and make a backup with the earlier release. See docs/upgrading.md."));
            }
            return;
        }
        try {
            server.settingsFile();
        } catch (MalformedException e) {
            report.accept(Finding.unsafe("The server would not start again: " + e.getMessage() + ".")
                    .step("Correct masa.yaml."));
            return;
        }
        if (modified(Masa.SETTINGS) > modified(Home.RUN_FILE)) {
            report.accept(Finding.note(
                            "masa.yaml has changed since the server started. This report shows the settings in force.")
                    .step("Restart the server, and run this command again."));
        }
    }

    void auditLog(Consumer<Finding> report) {
        server.logFault()
                .ifPresent(
                        fault -> report.accept(
                                Finding.unsafe("The database does not match its audit log: " + fault
                                                + ". Records have been lost or altered.")
                                        .caution(
                                                "A restore loses everything since the backup: sales, transfers, blocks and token revocations have to be repeated before you serve. Keep this directory: it may have keys that the backup lacks.")
                                        .run(
                                                "Stop the server, and restore the newest good backup into a new directory (with PostgreSQL, add --db with an empty database):",
                                                "masa restore BACKUP.zip --dir NEW")
                                        .step(
                                                "Serve from the new directory, and tell those who audit the log. See docs/guides/backup.md; if you have no good backup, see docs/verifiable-log.md.")));
    }

    void incidents(Consumer<Finding> report) {
        List<Server.OpenIncident> open = server.openIncidents();
        List<Server.OpenIncident> critical = open.stream()
                .filter(Server.OpenIncident::critical)
                .limit(MAX_INCIDENTS_LISTED)
                .toList();
        for (Server.OpenIncident incident : critical) {
            report.accept(Finding.unsafe("The critical incident " + incident.id() + " (" + incident.category()
                            + ") is open: " + incident.detail())
                    .run(
                            "Find the cause, and fix it as this command advises:",
                            ShellText.masa(server.dir(), "incident diagnose " + incident.id()))
                    .run(
                            "Then clear the incident:",
                            ShellText.masa(server.dir(), "incident resolve " + incident.id())));
        }
        if (open.size() > critical.size()) {
            report.accept(
                    Finding.note("Open incidents that are not listed here: " + (open.size() - critical.size()) + ".")
                            .run("Review them:", ShellText.masa(server.dir(), "incident list")));
        }
    }

    void adminListener(Consumer<Finding> report) {
        Optional<String> adminHost = server.setting("admin-listen.host");
        if (adminHost.isPresent() || server.setting("admin-listen.port").isPresent()) {
            if (adminHost.filter(host -> new Endpoint(host, 0).isEverywhere()).isPresent()) {
                report.accept(moveAdminApi(
                        Finding.unsafe(
                                "The admin API and the staff's console listen on every address (admin-listen.host is "
                                        + adminHost.get() + ")."),
                        loopback()));
            }
            return;
        }
        String host = server.setting("listen.host").orElse(Endpoint.LOOPBACK);
        boolean proxied = Stream.of("trusted-proxies", "listen.proxy-protocol")
                .flatMap(key -> server.setting(key).stream())
                .anyMatch(value -> !value.equals("none"));
        boolean named = server.setting("public-url")
                .filter(url -> !Networks.isLoopback(Values.httpsUrl(url).getHost()))
                .isPresent();
        String shared = "The admin API and the staff's console share the listener for registrars";
        Finding finding = !Networks.isLoopback(host) || proxied || named
                ? Finding.unsafe(
                        shared + ", which other machines can reach. A stolen admin token works from any of them.")
                : Finding.note(
                        shared + ". It is on " + host + " now, but --host or listen.host would expose them too.");
        boolean defaultIsTaken = server.setting("listen.port").equals(Optional.of("9444"))
                || server.setting("ovgs.port").equals(Optional.of("9444"));
        report.accept(moveAdminApi(finding, loopback().put("port", defaultIsTaken ? 9454 : 9444)));
    }

    private static Finding moveAdminApi(Finding finding, JsonBuilder values) {
        return finding.caution(
                        "Staff and scripts then reach the admin API only at that address. If they work from other machines, give a private address as the host.")
                .configure(values, "admin-listen");
    }

    private static JsonBuilder loopback() {
        return new JsonBuilder().put("host", Endpoint.LOOPBACK);
    }

    private long modified(String name) {
        return server.dir().resolve(name).toFile().lastModified();
    }
}
