package org.vouchsafe.pledge;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Enrollment;
import org.vouchsafe.pledge.Link.Call;
import org.vouchsafe.pledge.Link.Reply;
import org.vouchsafe.pledge.OnboardingException.Stage;
import org.vouchsafe.voucher.Leaf;

/** EST, or CMP in its place, with a server that is trusted already (RFC 8995 section 5.9). */
final class Enrolling {
    private final Profile profile;
    private final Conversation server;

    Enrolling(Profile profile, Conversation server) {
        this.profile = profile;
        this.server = server;
    }

    /** Gets the first LDevID. */
    Membership enroll(Imprint imprint) {
        Cert idevid = profile.idevid().certificate();
        return reported(
                () -> {
                    if (profile.enrollment() == Pledge.EnrollmentProtocol.CMP) {
                        return byCmp(
                                Operation.IR,
                                profile.conduct().caller(),
                                imprint.voucher().data().get(Leaf.PINNED_DOMAIN_CERT).filter(Cert::isCa).stream()
                                        .toList());
                    } else if (server.isConstrained()) {
                        return obtain(
                                Call.ENROLL,
                                idevid,
                                issued -> pinnedIssuer(imprint, issued)
                                        .map(List::of)
                                        .orElseGet(this::caCertificates));
                    }
                    List<Cert> cas = caCertificates();
                    return obtain(Call.ENROLL, idevid, issued -> cas);
                },
                joined -> {});
    }

    /**
     * Renews the LDevID. The CA certificates are always fetched again, because that is how a device learns of a CA
     * rollover.
     */
    Membership reenroll(Membership current, Consumer<Membership> keep) {
        Conversation.during(Stage.CONNECTING, () -> requireOwnRegistrar(current.domainCas()));
        server.trustOnly(chain -> requireRegistrar(current.domainCas(), chain));
        return reported(
                () -> {
                    if (profile.enrollment() == Pledge.EnrollmentProtocol.CMP) {
                        return byCmp(Operation.KUR, current.ldevid(), current.domainCas());
                    }
                    List<Cert> cas = caCertificates();
                    return obtain(Call.REENROLL, current.ldevid().certificate(), issued -> cas);
                },
                keep);
    }

    /** Asks for a certificate with no voucher, as only a misbehaving pledge does. */
    void requestUnadmitted() {
        if (profile.enrollment() == Pledge.EnrollmentProtocol.CMP) {
            byCmp(Operation.IR, profile.conduct().caller(), List.of());
        } else {
            request(Call.ENROLL, Csr.create(profile.idevid().certificate().subject(), profile.newKey()));
        }
    }

    /** Requests a certificate, and returns all certificates in the response. */
    private List<Cert> request(Call call, Bytes csr) {
        profile.observer().artifact("request.csr", Bytes.utf8(Pem.encode("CERTIFICATE REQUEST", csr)));
        return certificates(call, csr);
    }

    /** Finds the certificate for the key among those that a server sent, and its path to the domain's trust anchors. */
    static Credential ldevid(Profile profile, SigningKey key, List<Cert> issued, List<Cert> cas) {
        Cert own = issued.stream()
                .filter(each -> each.key().equals(key.publicKey()))
                .findFirst()
                .orElseThrow(() -> new VerificationException("the server sent no certificate for the device's key"));
        // A rollover's cross-certificates may have the same name and key as a root. Roots are sorted first, so that the
        // chain ends at the root.
        List<Cert> known = Stream.concat(issued.stream(), cas.stream())
                .sorted(Comparator.comparing(each -> !(each.isSelfIssued() && each.isSignedBy(each))))
                .toList();
        profile.pathsTo(cas).toAnchor(own, known);
        return new Credential(
                key, profile.pathsTo(List.of()).asFarAsCarried(own, known).certificates());
    }

    /** Reports success over a new connection that is made with the new LDevID (RFC 8995 section 5.9.4). */
    private Membership reported(Supplier<Membership> enrollment, Consumer<Membership> keep) {
        Membership joined;
        try {
            joined = enrollment.get();
        } catch (OnboardingException e) {
            server.reportFailure(Call.ENROLL_STATUS, "enrollment failed");
            throw e;
        }
        Cert ldevid = joined.ldevid().certificate();
        profile.observer().step("enrolled: the LDevID is " + ldevid + ", valid until " + ldevid.notAfter());
        keep.accept(joined);
        try (Conversation anew = server.reconnectAs(joined.ldevid().withoutRoot())) {
            anew.reportSuccess(Call.ENROLL_STATUS);
        }
        profile.observer().step("the LDevID is in use: reported the enrollment status with it");
        return joined;
    }

    /**
     * Requests a certificate for a new key, with the subject of the current certificate.
     *
     * @param casFor returns the domain's CA certificates, given the certificates that were issued
     */
    private Membership obtain(Call call, Cert present, UnaryOperator<List<Cert>> casFor) {
        CsrAttributes asked = csrAttributes();
        SigningKey key = asked.newKey(present.key().type().orElseThrow());
        List<Cert> issued = request(call, Csr.create(present.subject(), key, asked.algorithmFor(key)));
        List<Cert> cas = casFor.apply(issued);
        show(cas);
        return new Membership(Conversation.during(Stage.ENROLLING, () -> ldevid(profile, key, issued, cas)), cas);
    }

    /** The device keeps its current CA certificates unless the registrar sends others. */
    private Membership byCmp(Operation operation, Credential own, List<Cert> present) {
        CmpEnrolling cmp = new CmpEnrolling(profile, server, own);
        List<Cert> told = cmp.caCertificates();
        List<Cert> cas = told.isEmpty() ? present : told;
        server.trustAlso(chain -> requireRegistrar(cas, chain));
        Membership joined = cmp.obtain(operation, cas);
        show(joined.domainCas());
        return joined;
    }

    private void show(List<Cert> cas) {
        profile.observer()
                .artifact(
                        "domain-cas.pem", Bytes.utf8(cas.stream().map(Cert::pem).collect(joining())));
    }

    /** cBRSKI section 6.7.1: no CAs are asked for if the pinned root has signed the LDevID. */
    private static Optional<Cert> pinnedIssuer(Imprint imprint, List<Cert> issued) {
        return imprint.voucher()
                .data()
                .get(Leaf.PINNED_DOMAIN_CERT)
                .filter(pin -> pin.isSelfIssued() && issued.get(0).isSignedBy(pin));
    }

    /**
     * Fetches the domain's CA certificates. From now on, any registrar that chains to them is trusted (RFC 8995
     * section 5.9.1).
     */
    private List<Cert> caCertificates() {
        List<Cert> cas = certificates(Call.CA_CERTIFICATES, Bytes.EMPTY);
        server.trustAlso(chain -> requireRegistrar(cas, chain));
        return cas;
    }

    /** CSR attributes are optional for a server (RFC 7030 section 4.5.2). */
    private CsrAttributes csrAttributes() {
        Reply reply = server.ask(Stage.ENROLLING, Call.CSR_ATTRIBUTES, Bytes.EMPTY);
        return Conversation.during(
                Stage.ENROLLING, () -> CsrAttributes.read(reply.isSuccess() ? reply.body() : Bytes.EMPTY));
    }

    /**
     * A device that missed a CA rollover uses the cross-certificates to build a path from the registrar to its old root
     * (RFC 7030 section 4.1.3). They are untrusted at this point, so they are used only as intermediates and never as
     * trust anchors.
     */
    private Cert requireOwnRegistrar(List<Cert> anchors) {
        try {
            return requireRegistrar(anchors, server.chain());
        } catch (VerificationException unknown) {
            Reply reply = server.ask(Stage.CONNECTING, Call.CA_CERTIFICATES, Bytes.EMPTY);
            if (!reply.isSuccess()) {
                throw unknown;
            }
            List<Cert> links = Enrollment.sentCertificates(reply.body());
            return requireRegistrar(
                    anchors,
                    Stream.concat(server.chain().stream(), links.stream()).toList());
        }
    }

    /**
     * Every device in the domain chains to these CAs, so the certificate must also have the registrar's extended key
     * usage.
     */
    private Cert requireRegistrar(List<Cert> anchors, List<Cert> chain) {
        Cert leaf = profile.pathsTo(anchors).toAnchor(chain.get(0), chain).leaf();
        if (!leaf.hasPurpose(KeyPurpose.CMC_RA)) {
            throw new VerificationException(leaf + " belongs to the domain, but is not a registrar certificate");
        }
        return leaf;
    }

    private List<Cert> certificates(Call call, Bytes body) {
        Bytes reply = Conversation.bodyOf(Stage.ENROLLING, server.ask(Stage.ENROLLING, call, body));
        return Conversation.during(Stage.ENROLLING, () -> Enrollment.sentCertificates(reply));
    }
}
