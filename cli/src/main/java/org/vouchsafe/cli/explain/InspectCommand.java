package org.vouchsafe.cli.explain;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.shell.Table;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inspection.CertificateView;
import org.vouchsafe.masa.inspection.Dumps;
import org.vouchsafe.masa.inspection.Inspection;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Decode and explain a voucher, a voucher request or a certificate.")
public final class InspectCommand extends Action {
    private static final Pattern ARTIFACT_MEMBER = Pattern.compile("\"(payload\"|signatures?\"|ietf-voucher)");

    @Parameters(paramLabel = "FILE", description = "The file to inspect: raw, PEM, base64 or a hex dump.")
    Path file;

    @Option(
            names = "--signer",
            paramLabel = "FILE",
            description = "Verify the signature with this certificate. Default: the signer's certificate that the"
                    + " file includes.")
    List<Path> signers = new ArrayList<>();

    @Option(
            names = "--trust",
            paramLabel = "FILE",
            description = "Also verify that the signer's certificate chains to this trust anchor, such as"
                    + " voucher-ca.pem. Repeatable. Default: the chain is not verified.")
    List<Path> anchors = new ArrayList<>();

    @Option(
            names = "--at",
            paramLabel = "TIME",
            description = "Check validity as of this time, such as 2030-01-31T12:00:00Z. Default: now.")
    Instant time = Instant.now();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        Bytes content = Dumps.read(file);
        Artifact artifact;
        try {
            artifact = Artifact.readDespiteFaults(content);
        } catch (MalformedException notAnArtifact) {
            return certificates(certificatesIn(content, notAnArtifact));
        }
        Inspection inspection =
                Inspection.of(artifact, KeyFiles.certificates(signers), KeyFiles.certificates(anchors), time);
        if (json) {
            out().println(Json.pretty(inspection.view().item()));
        } else {
            InspectionView.print(inspection, time, "", out());
        }
        return inspection.isSound() ? Shell.DONE : Shell.FAILED;
    }

    /**
     * A signed message also contains certificates, so an unreadable message must not be mistaken for a certificate
     * bundle.
     */
    private List<Cert> certificatesIn(Bytes content, MalformedException notAnArtifact) {
        List<Pem.Block> blocks;
        try {
            blocks = KeyFiles.blocks(content);
        } catch (MalformedException unreadable) {
            boolean keyFile = KeyFiles.recognizes(content) && !isMeantAsArtifact(content);
            throw (keyFile ? unreadable : notAnArtifact).within(file.toString());
        }
        if (isMeantAsArtifact(content) || blocks.stream().anyMatch(block -> Cms.hasContent(block.content()))) {
            throw notAnArtifact.within(file.toString());
        }
        // A PKCS#12 keystore can be opened only from a regular file, and a pipe cannot be read a second time.
        return Files.isRegularFile(file)
                        && blocks.stream().anyMatch(block -> block.label().equals("PKCS12"))
                ? KeyFiles.certificates(file)
                : plainCertificates(content);
    }

    private List<Cert> plainCertificates(Bytes content) {
        try {
            return KeyFiles.certificates(content);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }

    private static boolean isMeantAsArtifact(Bytes content) {
        Optional<Format> format = Format.detect(content);
        return format.equals(Optional.of(Format.COSE))
                || (format.equals(Optional.of(Format.JWS))
                        && ARTIFACT_MEMBER.matcher(TextFiles.decode(content)).find());
    }

    private int certificates(List<Cert> all) {
        Cert first = KeyFiles.lowest(all);
        List<Cert> trusted = KeyFiles.certificates(anchors);
        List<Cert> given = KeyFiles.certificates(signers);
        List<Cert> issuers =
                given.isEmpty() ? Stream.concat(all.stream(), trusted.stream()).toList() : given;
        boolean signed = issuers.stream().anyMatch(first::isSignedBy);
        boolean known = !given.isEmpty()
                || issuers.stream().anyMatch(each -> each.subject().equals(first.issuer()));
        Inspection.Outcome outcome =
                signed ? Inspection.Outcome.VALID : known ? Inspection.Outcome.INVALID : Inspection.Outcome.NO_KEY;
        Optional<Inspection.Trust> trust =
                trusted.isEmpty() ? Optional.empty() : Optional.of(Inspection.trust(first, all, trusted, time));
        List<Cert> others = all.stream().filter(each -> !each.equals(first)).toList();
        if (json) {
            out().println(Json.pretty(new JsonBuilder()
                    .put("envelope", "x509")
                    .put("kind", "certificate")
                    .put("signature", outcome)
                    .put("refused-algorithm", first.refusedAlgorithm())
                    .put("fields", CertificateView.fields(first))
                    .put("others", others.stream().map(CertificateView::fields).toList())
                    .put("trust", trust.map(Inspection.Trust::view))
                    .item()));
        } else {
            out().println("Certificate " + CertificateView.line(first, time));
            Table table = Table.ofFields("  ", CertificateView.fields(first).item());
            table.row("signature", known ? Values.word(outcome) : "not checked: give its issuer with --trust");
            first.refusedAlgorithm()
                    .ifPresent(why -> table.row("signed with", why + ". Trust it directly, or have it reissued"));
            others.forEach(each -> table.row("also in the file", CertificateView.line(each, time)));
            trust.ifPresent(found -> table.row("chain", InspectionView.text(found)));
            table.print(out());
        }
        return outcome != Inspection.Outcome.INVALID
                        && trust.map(Inspection.Trust::valid).orElse(true)
                ? Shell.DONE
                : Shell.FAILED;
    }
}
