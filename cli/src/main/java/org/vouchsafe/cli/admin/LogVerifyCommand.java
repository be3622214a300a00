package org.vouchsafe.cli.admin;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.inspection.Dumps;
import org.vouchsafe.masa.transparency.LogAuditor;
import org.vouchsafe.masa.transparency.LogKey;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Artifact;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        description = {
            "Verify that the audit log has not been altered.",
            "With --dir, every record in the database is checked. With --url, the check needs no"
                    + " token: it verifies that records have only been appended since a saved checkpoint, and"
                    + " that the log includes the given vouchers."
        })
final class LogVerifyCommand extends Action {
    @Option(
            names = "--checkpoint",
            paramLabel = "FILE",
            description = "A checkpoint (a signed summary of the log) that was saved earlier with --save. The"
                    + " current log must be consistent with it.")
    Optional<Path> saved = Optional.empty();

    @Option(
            names = "--voucher",
            paramLabel = "FILE",
            description = "With --url: a voucher that must be in the log, such as SN-001.vcj. Repeatable.")
    List<Path> vouchers = new ArrayList<>();

    @Option(
            names = "--key",
            paramLabel = "FILE",
            description = "With --url: the log's public key, such as log-key.txt. Default: the key is fetched from"
                    + " the server.")
    Optional<Path> key = Optional.empty();

    @Option(
            names = "--save",
            paramLabel = "FILE",
            description = "Save the latest checkpoint to this file if verification succeeds. It may be the same"
                    + " file as --checkpoint.")
    Optional<Path> save = Optional.empty();

    @Mixin
    Target target;

    @Override
    public Integer call() {
        Optional<String> checkpoint = saved.map(LogVerifyCommand::text);
        if (target.url().isPresent() && target.dir().isEmpty()) {
            return fromOutside(target.url().get(), checkpoint);
        } else if (!vouchers.isEmpty() || key.isPresent()) {
            throw badUsage("--voucher and --key can be used only with --url");
        }
        return target.masa((api, printer) -> {
            Item.Members report = api.at("log", "verification")
                    .send(
                            "POST",
                            new JsonBuilder()
                                    .put("checkpoints", checkpoint.stream().toList()));
            Optional<String> fault = JsonMembers.optional(report, "fault");
            printer.result(
                    report,
                    fault.map(why -> "NOT INTACT: " + why + ".")
                            .orElseGet(() -> "Intact: " + JsonMembers.text(report, "vouchers") + " vouchers, "
                                    + JsonMembers.text(report, "events") + " device events and "
                                    + JsonMembers.optional(report, "changes").orElse("0")
                                    + " administrative changes, with the Merkle root hash "
                                    + JsonMembers.text(report, "root") + "."));
            if (fault.isPresent()) {
                throw new CommandFailedException("the database does not match its audit log");
            }
            save.ifPresent(file -> LocalFiles.write(
                    file,
                    Bytes.utf8(JsonMembers.text(api.at("log", "checkpoint").get(), "checkpoint"))));
        });
    }

    private int fromOutside(URI server, Optional<String> checkpoint) {
        List<Artifact> held =
                vouchers.stream().map(file -> Artifact.read(Dumps.read(file))).toList();
        LogAuditor auditor = new LogAuditor(
                new WebClient(target::tls, Duration.ofSeconds(60), 1 << 20),
                server,
                key.map(file -> LogKey.parse(text(file))));
        String newest = auditor.audit(checkpoint, held);
        save.ifPresent(file -> LocalFiles.write(file, Bytes.utf8(newest)));
        long size = auditor.key().open(newest).size();
        target.printer()
                .result(
                        new JsonBuilder()
                                .put("intact", true)
                                .put("size", size)
                                .put("key", auditor.key().toString())
                                .put("checkpoint", newest)
                                .item(),
                        "The log has " + size + " records"
                                + (checkpoint.isPresent()
                                        ? ", and records have only been appended since the saved checkpoint"
                                        : "")
                                + (held.isEmpty() ? "." : ". Vouchers found in it: " + held.size() + "."));
        if (checkpoint.isEmpty()) {
            target.printer()
                    .note("The log was not compared with an earlier checkpoint. Save a checkpoint with --save, and"
                            + " give it as --checkpoint next time.");
        }
        return Shell.DONE;
    }

    private static String text(Path file) {
        return TextFiles.decode(LocalFiles.read(file, 64 * 1024));
    }
}
