package org.vouchsafe.cli.explain;

import java.io.PrintWriter;
import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.cli.shell.Table;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.settings.View;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** An {@link Inspection} for a person, or as JSON. */
final class InspectionView {
    private static final int SHOWN_BYTES = 40;

    private InspectionView() {}

    static View json(Inspection inspection) {
        Artifact artifact = inspection.artifact();
        Inspection.Signed first = inspection.signatures().get(0);
        return new View()
                .put("envelope", artifact.format())
                .put("kind", artifact.kind())
                .put("signature", inspection.outcome())
                .put("signatures", inspection.signatures().size())
                .put("algorithm", first.seal().algorithm().toString())
                .put("fields", artifact.data().fields())
                .put(
                        "diagnostic",
                        Optional.of(artifact)
                                .filter(it -> it.format() == Format.COSE)
                                .map(it -> String.join("\n", Diagnostic.of(it))))
                .put("faults", inspection.faults())
                .put(
                        "signer-chain",
                        first.chain().stream().map(CertificateView::fields).toList())
                .put("trust", inspection.trust().map(InspectionView::json))
                .put("enclosed", inspection.enclosed().map(InspectionView::json));
    }

    static View json(Inspection.Trust trust) {
        return new View().put("valid", trust.valid()).put("detail", trust.detail());
    }

    static String text(Inspection.Trust trust) {
        return (trust.valid() ? "valid: " : "NOT VALID: ") + trust.detail();
    }

    static void print(Inspection inspection, Instant time, String indent, PrintWriter out) {
        Artifact artifact = inspection.artifact();
        out.println(indent + artifact.format().name() + " "
                + artifact.kind().toString().replace('-', ' ') + ", "
                + artifact.encoded().length() + " bytes");
        Table table = new Table(indent + "  ");
        artifact.data()
                .fields()
                .map()
                .forEach((key, value) -> table.row(
                        key instanceof Item.Text name ? name.value() : "key " + Cbor.diagnostic(key),
                        field(artifact.data(), key, value)));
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

    private static String field(VoucherData data, Item key, Item value) {
        Optional<?> typed = Leaf.of(data.structure()).stream()
                .filter(leaf -> Item.of(leaf.name()).equals(key))
                .findFirst()
                .flatMap(data::get);
        if (typed.isEmpty()) {
            return Cbor.diagnostic(value) + "  (not a leaf that we can read)";
        } else if (typed.get() instanceof Cert certificate) {
            return certificate + ", " + certificate.key() + ", until " + certificate.notAfter();
        } else if (typed.get() instanceof VerifyingKey publicKey) {
            return publicKey + " with SHA-256 " + publicKey.fingerprint();
        } else if (typed.get() instanceof Bytes bytes) {
            return bytes.length() > SHOWN_BYTES ? bytes.length() + " bytes" : bytes.hex();
        }
        return typed.get().toString();
    }
}
