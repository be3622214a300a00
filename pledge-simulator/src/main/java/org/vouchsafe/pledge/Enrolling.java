package org.vouchsafe.pledge;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Enrollment;
import org.vouchsafe.pledge.Link.Call;
import org.vouchsafe.pledge.OnboardingException.Stage;
import org.vouchsafe.voucher.Leaf;

/** EST with a server that is trusted already (RFC 8995 section 5.9). */
final class Enrolling {
    private final Profile profile;
    private final Conversation server;

    Enrolling(Profile profile, Conversation server) {
        this.profile = profile;
        this.server = server;
    }

    /** Gets an LDevID for a new key, and reports success over a new connection that is made with it. */
    Enrolled enroll(Imprint imprint, Call call, Name subject) {
        Enrolled enrolled;
        try {
            enrolled = server.isConstrained() ? frugally(imprint, call, subject) : fully(imprint, call, subject);
        } catch (OnboardingException e) {
            server.reportFailure(Call.ENROLL_STATUS, "enrollment failed");
            throw e;
        }
        profile.observer()
                .step("enrolled: the LDevID is " + enrolled.ldevid().certificate() + ", until "
                        + enrolled.ldevid().certificate().notAfter());
        try (Conversation anew =
                new Conversation(profile, server.address(), enrolled.ldevid().withoutRoot())) {
            if (!anew.chain().equals(server.chain())) {
                throw new OnboardingException(Stage.REPORTING, "the server's certificates changed during the attempt");
            }
            anew.reportSuccess(Call.ENROLL_STATUS);
        }
        profile.observer().step("the LDevID is in use: reported the enrollment status with it");
        return enrolled;
    }

    /** Asks for a certificate, and gives whatever certificates come back. */
    List<Cert> request(Call call, Name subject, SigningKey key) {
        Bytes csr = Csr.create(subject, key);
        profile.observer().artifact("request.csr", Bytes.utf8(Pem.encode("CERTIFICATE REQUEST", csr)));
        return certificates(call, csr);
    }

    /** Finds the certificate for the key among those that a server sent, and its path to the domain's anchors. */
    static Credential ldevid(Profile profile, SigningKey key, List<Cert> issued, List<Cert> cas) {
        Cert own = issued.stream()
                .filter(each -> each.key().equals(key.publicKey()))
                .findFirst()
                .orElseThrow(() -> new VerificationException("the server sent no certificate for our key"));
        List<Cert> known = Stream.concat(issued.stream(), cas.stream()).toList();
        profile.pathsTo(cas).toAnchor(own, known);
        return new Credential(
                key, profile.pathsTo(List.of()).asFarAsCarried(own, known).certificates());
    }

    private Enrolled fully(Imprint imprint, Call call, Name subject) {
        List<Cert> cas = certificates(Call.CA_CERTIFICATES, Bytes.EMPTY);
        // This device has nothing to offer but its key and name, and so skips whatever is asked for.
        server.ask(Stage.ENROLLING, Call.CSR_ATTRIBUTES, Bytes.EMPTY);
        SigningKey key = profile.newKey();
        return outcome(imprint, key, request(call, subject, key), cas);
    }

    /** cBRSKI section 6.7.1: no attributes are asked for, and no CAs if the pinned root has signed the LDevID. */
    private Enrolled frugally(Imprint imprint, Call call, Name subject) {
        SigningKey key = profile.newKey();
        List<Cert> issued = request(call, subject, key);
        List<Cert> cas = imprint.voucher()
                .data()
                .get(Leaf.PINNED_DOMAIN_CERT)
                .filter(pin -> pin.isSelfIssued() && issued.get(0).isSignedBy(pin))
                .map(List::of)
                .orElseGet(() -> certificates(Call.CA_CERTIFICATES, Bytes.EMPTY));
        return outcome(imprint, key, issued, cas);
    }

    private Enrolled outcome(Imprint imprint, SigningKey key, List<Cert> issued, List<Cert> cas) {
        profile.observer()
                .artifact(
                        "domain-cas.pem", Bytes.utf8(cas.stream().map(Cert::pem).collect(joining())));
        return new Enrolled(
                imprint, Conversation.during(Stage.ENROLLING, () -> ldevid(profile, key, issued, cas)), cas);
    }

    private List<Cert> certificates(Call call, Bytes body) {
        Bytes reply = Conversation.bodyOf(Stage.ENROLLING, server.ask(Stage.ENROLLING, call, body));
        return Conversation.during(Stage.ENROLLING, () -> Enrollment.sentCertificates(reply));
    }
}
