package org.vouchsafe.cli.explain;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.inspection.Dumps;
import org.vouchsafe.masa.issuance.Check;
import org.vouchsafe.masa.issuance.Examiner;
import org.vouchsafe.masa.issuance.Findings;
import org.vouchsafe.masa.issuance.Submission;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = {
            "Check whether a MASA would issue a voucher for a registrar's request.",
            "This runs the MASA's checks with default settings, and signs nothing. The exit status is"
                    + " 0 if a voucher would be issued."
        })
public final class CheckCommand extends Action {
    @Parameters(
            paramLabel = "REQUEST",
            description = "A file with the registrar's voucher request: raw, PEM, base64 or a hex dump.")
    Path file;

    @Option(
            names = "--idevid-ca",
            required = true,
            paramLabel = "FILE",
            description = "The certificate of a manufacturer's CA whose device certificates (IDevIDs) are trusted,"
                    + " such as maker-ca.pem. Repeatable.")
    List<Path> idevidCas = new ArrayList<>();

    @Option(
            names = "--idevid",
            paramLabel = "FILE",
            description = "The device's IDevID certificate. Needed only if the request does not include it.")
    List<Path> idevids = new ArrayList<>();

    @Option(
            names = "--registrar",
            paramLabel = "FILE",
            description = "The registrar's TLS certificate chain. Needed only if the request does not include it.")
    List<Path> registrars = new ArrayList<>();

    @Option(
            names = "--at",
            paramLabel = "TIME",
            description = "Run the checks as of this time, such as 2030-01-31T12:00:00Z. Default: now.")
    Instant time = Instant.now();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        Bytes request = Dumps.read(file);
        Artifact artifact;
        try {
            artifact = Artifact.readDespiteFaults(request);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
        Format format = artifact.format();
        List<Cert> atHand = KeyFiles.certificates(
                Stream.concat(idevids.stream(), registrars.stream()).toList());
        Findings findings = new Examiner(KeyFiles.certificates(idevidCas))
                .examine(new Submission(request, format, List.of(format), atHand), time);
        if (json) {
            out().println(Json.pretty(findings.view().item()));
        } else {
            findings.verdicts().forEach(this::print);
            out().println();
            out().println(
                            findings.allPassed()
                                    ? "A MASA with default settings would issue a voucher."
                                    : "No voucher would be issued.");
        }
        if (!findings.allPassed() && artifact.kind() != Artifact.Kind.REGISTRAR_REQUEST) {
            err().println("This looks like a " + artifact.kind() + ", but a MASA checks only the voucher request that a"
                    + " registrar sends it. To examine this file, use `masa inspect`.");
        }
        return findings.allPassed() ? Shell.DONE : Shell.FAILED;
    }

    private void print(Findings.Verdict verdict) {
        Check check = verdict.check();
        verdict.fault()
                .ifPresentOrElse(
                        fault -> {
                            out().println("FAIL  " + SafeText.of(fault) + " (failed check: " + check + ")");
                            out().println("      Expected: " + check.title());
                            out().println("      Fix: " + check.remedy());
                        },
                        () -> out().println("pass  " + check.title()));
    }
}
