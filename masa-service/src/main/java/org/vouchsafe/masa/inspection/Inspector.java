package org.vouchsafe.masa.inspection;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.issuance.Examiner;
import org.vouchsafe.masa.issuance.Findings;
import org.vouchsafe.masa.issuance.Submission;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Structure;

/** Inspects an artifact in the light of what this MASA knows. It signs nothing, and records nothing. */
public final class Inspector {
    private final Inventory inventory;
    private final Examiner examiner;
    private final Supplier<Cert> tls;
    private final InstantSource clock;

    public Inspector(Inventory inventory, Examiner examiner, Supplier<Cert> tls, InstantSource clock) {
        this.tls = tls;
        this.inventory = inventory;
        this.examiner = examiner;
        this.clock = clock;
    }

    public JsonBuilder inspect(Caller caller, Bytes file) {
        Artifact artifact = Artifact.readDespiteFaults(Dumps.unwrap(file));
        Instant now = clock.instant();
        boolean voucher = artifact.data().structure() == Structure.VOUCHER;
        List<Cert> anchors = voucher ? ownCertificates() : inventory.catalog().idevidCas();
        Inspection inspection =
                Inspection.of(artifact, List.of(), anchors, now).distrustingTls(this::isForTls, anchors);
        JsonBuilder view = inspection
                .view()
                .put("leaves", leaves(inspection))
                .put("enclosed-leaves", inspection.enclosed().map(Inspector::leaves));
        if (voucher) {
            return view.put("checks", voucherChecks(inspection, now));
        } else if (artifact.kind() == Artifact.Kind.PLEDGE_REQUEST) {
            return view.put("checks", sealChecks(inspection, "the signer chains to a product's IDevID CA"));
        }
        Findings findings = examinerFor(caller)
                .examine(
                        new Submission(artifact.encoded(), artifact.format(), List.of(artifact.format()), List.of()),
                        now);
        return view.put("trust", Optional.empty())
                .put("checks", findings.view().item().require("checks"));
    }

    /** The inventory's verdicts would tell an owner which serial numbers are someone else's. */
    private Examiner examinerFor(Caller caller) {
        return caller.owner().isPresent() ? new Examiner(inventory.catalog().idevidCas()) : examiner;
    }

    /** Where one root is above both kinds of key, every former TLS key chains to it too. */
    private boolean isForTls(Cert signer) {
        return signer.hasPurpose(KeyPurpose.SERVER_AUTH)
                || signer.key().equals(tls.get().key());
    }

    private List<Cert> ownCertificates() {
        return inventory.catalog().products().stream()
                .flatMap(product -> product.signingChain().stream())
                .distinct()
                .toList();
    }

    private static List<JsonBuilder> voucherChecks(Inspection inspection, Instant now) {
        List<JsonBuilder> checks = new ArrayList<>(sealChecks(inspection, "the signer is this MASA"));
        checks.add(check(
                "expiry",
                "it has not expired",
                inspection
                        .artifact()
                        .data()
                        .get(Leaf.EXPIRES_ON)
                        .map(DateTime::instant)
                        .filter(now::isAfter)
                        .map(end -> "it expired on " + end)));
        return checks;
    }

    private static List<JsonBuilder> sealChecks(Inspection inspection, String chainTitle) {
        return List.of(
                check(
                        "leaves",
                        "its fields follow the schema",
                        inspection.faults().stream().reduce((one, other) -> one + "; " + other)),
                check(
                        "signature",
                        "its signatures verify",
                        inspection.signatures().stream()
                                .filter(signed -> signed.outcome() != Inspection.Outcome.VALID)
                                .findFirst()
                                .map(signed -> signed.outcome() == Inspection.Outcome.NO_KEY
                                        ? "it includes no certificate, and was not signed with any key of this MASA"
                                        : signed.detail())),
                check(
                        "chain",
                        chainTitle,
                        inspection
                                .trust()
                                .map(trust -> Optional.of(trust.detail()).filter(detail -> !trust.valid()))
                                .orElse(Optional.of("no CA is trusted yet"))));
    }

    private static JsonBuilder check(String name, String title, Optional<String> fault) {
        return new JsonBuilder()
                .put("check", name)
                .put("title", title)
                .put("passed", fault.isEmpty())
                .put("reason", fault)
                .put("remedy", Optional.empty());
    }

    private static List<JsonBuilder> leaves(Inspection inspection) {
        return inspection.leaves().entrySet().stream()
                .map(leaf -> new JsonBuilder().put("name", leaf.getKey()).put("value", leaf.getValue()))
                .toList();
    }
}
