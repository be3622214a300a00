package org.vouchsafe.masa.issuance;

import java.net.URI;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

/**
 * Directs a device that has no local registrar to its owner (draft-ietf-anima-brski-cloud-20). Only the owner's record
 * decides where it goes.
 */
public final class CloudRegistrar {
    private final Authority authority;
    private final Records records;
    private final Supplier<Cert> own;
    private final InstantSource clock;

    /** Creates a cloud registrar. {@code own} supplies the certificate that the MASA presents in TLS. */
    public CloudRegistrar(Authority authority, Supplier<Cert> own, InstantSource clock) {
        this.authority = authority;
        records = authority.examiner().records();
        this.own = own;
        this.clock = clock;
    }

    /** Where the pledge goes next. */
    public sealed interface Placement {
        record Redirect(URI registrar) implements Placement {}

        record Voucher(Recorded recorded) implements Placement {}

        /** The device is not sold, or its owner has set neither a registrar URL nor an EST URL. */
        record NotYet() implements Placement {}
    }

    /**
     * Whether the request comes directly from a device: the TLS client certificate is a device's, and the request
     * encloses no other request.
     */
    public boolean isFromPledge(Submission submission) {
        boolean device = submission.atHand().stream()
                .findFirst()
                .filter(client -> !client.hasPurpose(KeyPurpose.CMC_RA)
                        && !client.isCa()
                        && !records.catalog().serialsIn(client).isEmpty())
                .isPresent();
        return device
                && Artifact.readDespiteFaults(submission.body(), submission.format())
                                .kind()
                        == Artifact.Kind.PLEDGE_REQUEST;
    }

    /** Throws a {@link VoucherRefusedException} that lists every check that failed. */
    public Placement place(Submission submission, String client) {
        Artifact request = Artifact.readDespiteFaults(submission.body(), submission.format());
        List<String> certified = records.catalog().serialsIn(submission.atHand().get(0));
        String serial = Values.serialNumber(request.data()
                .get(Leaf.SERIAL_NUMBER)
                .filter(certified::contains)
                .orElse(certified.get(0)));
        CloudVerifier verifier = new CloudVerifier(request, submission.atHand(), serial);
        Findings findings = new Findings();
        Subject subject = verifier.subject(records, own.get(), clock.instant(), findings)
                .filter(found -> authority.examiner().isInGoodStanding(found, findings))
                .orElseThrow(() -> authority.refuse(findings, Optional.of(serial), client));
        Owner.Cloud cloud = cloudOf(subject);
        if (cloud.estUrl().isEmpty()) {
            return cloud.registrarUrl().<Placement>map(Placement.Redirect::new).orElseGet(Placement.NotYet::new);
        }
        // The record may change before the voucher is logged, so the decision reads it again.
        return new Placement.Voucher(authority
                .begin(
                        serial,
                        client,
                        (now, anew) -> verifier.subject(records, own.get(), now, anew)
                                .flatMap(latest -> anew.establish(Check.OWNERSHIP, () -> withEstServer(latest))
                                        .flatMap(place ->
                                                verifier.claim(latest, place, submission.formats(), now, anew)))
                                .flatMap(claim -> authority.examiner().decide(claim, now, anew)))
                .get());
    }

    private static Owner.Cloud withEstServer(Subject subject) {
        Findings.demand(
                cloudOf(subject).estUrl().isPresent(),
                () -> "the device's owner no longer has an EST server on record");
        return cloudOf(subject);
    }

    private static Owner.Cloud cloudOf(Subject subject) {
        return subject.owner().map(Owner::cloud).orElse(Owner.Cloud.NONE);
    }
}
