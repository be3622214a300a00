package org.vouchsafe.cli.registrar;

import java.util.Optional;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "certificate",
        aliases = "cert",
        description = "List, export and revoke the certificates of devices and agents.")
final class CertificateCommand {
    static final String REASONS = "The revocation reason: key-compromise, privilege-withdrawn, superseded,"
            + " cessation-of-operation or affiliation-changed. Default: unspecified.";

    @Command(description = "List issued certificates, newest first.")
    int list(@Mixin Filter filter, @Mixin Target target) {
        return target.registrar((api, printer) -> printer.list(
                filter.on(api.at("certificates")).all(),
                "No certificates.",
                "number",
                "holder",
                "status",
                "not-after",
                "ca",
                "reason"));
    }

    @Command(description = "Print the issued certificates as CSV or PEM.")
    int export(
            @Mixin Filter filter,
            @Option(names = "--pem", description = "Print the certificates as PEM. Default: a CSV table.") boolean pem,
            @Mixin Target target) {
        return target.registrar(
                (api, printer) -> printer.file(filter.on(api.at(pem ? "certificates.pem" : "certificates.csv"))));
    }

    @Command(description = "Show one certificate.")
    int show(@Mixin Numbered certificate, @Mixin Target target) {
        return target.registrar((api, printer) -> {
            Item.Members shown = api.at("certificates", certificate.number)
                    .with("ca", certificate.ca)
                    .get();
            printer.object(
                    printer.json() ? shown : shown.without("pem"),
                    () -> printer.out().print(JsonMembers.text(shown, "pem")));
        });
    }

    @Command(
            description = {
                "Revoke one certificate.",
                "To revoke all of a device's certificates, use `masa registrar revoke`."
            })
    int revoke(
            @Mixin Numbered certificate,
            @Option(names = "--reason", paramLabel = "REASON", description = REASONS) Optional<String> reason,
            @Mixin Target target) {
        return target.registrar((api, printer) -> {
            Item.Members after = api.at("certificates", certificate.number, "revoke")
                    .send("POST", new JsonBuilder().put("ca", certificate.ca).put("reason", reason));
            printer.result(
                    after,
                    "The certificate " + JsonMembers.text(after, "number") + " of "
                            + SafeText.of(JsonMembers.text(after, "holder")) + " is revoked: "
                            + JsonMembers.text(after, "reason") + ".");
        });
    }

    static final class Numbered {
        @Parameters(
                paramLabel = "NUMBER",
                description =
                        "The certificate's serial number in hexadecimal, as shown by `masa registrar certificate list`.")
        String number;

        @Option(
                names = "--from",
                paramLabel = "ID",
                description = "The issuing CA's ID, as shown by `masa registrar ca list`. Needed only if several CAs"
                        + " have used the same number.")
        Optional<String> ca = Optional.empty();
    }

    static final class Filter {
        @Option(
                names = "--search",
                paramLabel = "TEXT",
                description = "Only certificates whose device serial number or agent name starts with this text, such"
                        + " as SN-00.")
        Optional<String> search = Optional.empty();

        @Option(
                names = "--status",
                paramLabel = "STATUS",
                description = "Only certificates with this status: valid, expiring, replaced, expired or revoked.")
        Optional<String> status = Optional.empty();

        @Option(
                names = "--from",
                paramLabel = "ID",
                description = "Only certificates from the CA with this ID, as shown by `masa registrar ca list`.")
        Optional<String> ca = Optional.empty();

        @Option(
                names = "--kind",
                paramLabel = "KIND",
                description = "Only certificates of this kind: ldevid (devices), agent, or owner (the registrar's SZTP"
                        + " owner certificates).")
        Optional<String> kind = Optional.empty();

        ApiClient.Request on(ApiClient.Request request) {
            return request.with("search", search)
                    .with("status", status)
                    .with("ca", ca)
                    .with("kind", kind);
        }
    }
}
