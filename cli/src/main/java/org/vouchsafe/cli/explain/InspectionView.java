package org.vouchsafe.cli.explain;

import java.io.PrintWriter;
import java.time.Instant;
import org.vouchsafe.cli.shell.Table;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.inspection.CertificateView;
import org.vouchsafe.masa.inspection.Diagnostic;
import org.vouchsafe.masa.inspection.Inspection;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

/** Prints an {@link Inspection} as text. */
final class InspectionView {

    private InspectionView() {}

    static String text(Inspection.Trust trust) {
        return (trust.valid() ? "valid: " : "NOT VALID: ") + trust.detail();
    }

    static void print(Inspection inspection, Instant time, String indent, PrintWriter out) {
        Artifact artifact = inspection.artifact();
        out.println(indent + artifact.format().name() + " "
                + artifact.kind().toString().replace('-', ' ') + ", "
                + artifact.encoded().length() + " bytes");
        Table table = new Table(indent + "  ");
        inspection.leaves().forEach(table::row);
        inspection.faults().forEach(fault -> table.row("FAULT", fault));
        for (Inspection.Signed signed : inspection.signatures()) {
            table.row(
                    "signature",
                    signed.seal().algorithm() + ", "
                            + switch (signed.outcome()) {
                                case VALID -> "valid";
                                case INVALID -> "INVALID: " + signed.detail();
                                case NO_KEY -> "not checked: " + signed.detail();
                            });
            for (Cert certificate : signed.chain()) {
                table.row(
                        certificate.equals(signed.chain().get(0)) ? "  signed by" : "  issued by",
                        CertificateView.line(certificate, time));
            }
            signed.seal().carried().stream()
                    .filter(each -> !signed.chain().contains(each))
                    .forEach(each -> table.row("  also carries", CertificateView.line(each, time)));
        }
        inspection.trust().ifPresent(trust -> table.row("chain", text(trust)));
        table.print(out);
        if (artifact.format() == Format.COSE) {
            out.println();
            Diagnostic.of(artifact).forEach(line -> out.println(indent + "  " + line));
        }
        inspection.enclosed().ifPresent(enclosed -> {
            out.println();
            out.println(indent + "  It encloses:");
            print(enclosed, time, indent + "  ", out);
        });
    }
}
