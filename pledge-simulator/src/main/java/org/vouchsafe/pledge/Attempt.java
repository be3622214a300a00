package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.pledge.Link.Call;
import org.vouchsafe.pledge.Link.Reply;
import org.vouchsafe.pledge.OnboardingException.Stage;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** One attempt at one registrar, from the provisional connection to a trusted one (RFC 8995 section 5). */
final class Attempt implements AutoCloseable {
    private static final int MAX_REDIRECTS = 5;

    private final Profile profile;
    private final Observer observer;
    private final VoucherChecks checks;
    private Conversation server;

    Attempt(Profile profile, URI registrar) {
        this.profile = profile;
        observer = profile.observer();
        checks = new VoucherChecks(profile);
        server = new Conversation(profile, registrar, profile.conduct().caller());
    }

    Imprint imprint() {
        if (profile.conduct().skipsVoucher()) {
            new Enrolling(profile, server)
                    .request(Call.ENROLL, profile.idevid().certificate().subject(), profile.newKey());
            throw new OnboardingException(
                    Stage.VERIFYING_VOUCHER, "there is none, and yet the server issued a certificate");
        }
        boolean leftOrigin = false;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            Nonce nonce = Nonce.random();
            Reply reply = server.ask(Stage.REQUESTING_VOUCHER, Call.REQUEST_VOUCHER, request(nonce));
            if (reply.status() / 100 != 3 || reply.location().isEmpty()) {
                return judge(Conversation.bodyOf(Stage.REQUESTING_VOUCHER, reply), nonce);
            }
            URI next = reply.location().get();
            if (!server.hasOrigin(next)) {
                if (leftOrigin) {
                    throw new OnboardingException(
                            Stage.REQUESTING_VOUCHER, "a second redirect to another origin is not followed");
                }
                leftOrigin = true;
            }
            observer.step("redirected to " + SafeText.of(next.toString()));
            server.close();
            server = new Conversation(profile, next, profile.conduct().caller());
        }
        throw new OnboardingException(Stage.REQUESTING_VOUCHER, "more than " + MAX_REDIRECTS + " redirects");
    }

    Enrolled enroll(Imprint imprint) {
        return new Enrolling(profile, server)
                .enroll(imprint, Call.ENROLL, profile.idevid().certificate().subject());
    }

    @Override
    public void close() {
        server.close();
    }

    private Bytes request(Nonce nonce) {
        Cert registrar = server.chain().get(0);
        VoucherData data = VoucherData.request(profile.serial())
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, nonce)
                .withOptional(Leaf.CREATED_ON, profile.now().map(DateTime::of))
                .withProximityRegistrar(
                        switch (profile.naming()) {
                            case CERTIFICATE -> new KeyReference.Certificate(registrar);
                            case PUBLIC_KEY -> new KeyReference.Key(registrar.key());
                            case PUBLIC_KEY_SHA256 ->
                                new KeyReference.KeyHash(registrar.key().fingerprint());
                        });
        Bytes signed = Signer.pledge(profile.conduct().signer())
                .sign(profile.conduct().tampering().apply(data), profile.format());
        observer.artifact("pledge-request" + profile.format().fileExtension(), signed);
        observer.step("sent a " + profile.format().name() + " voucher request that names this registrar ("
                + signed.length() + " bytes)");
        return signed;
    }

    private Imprint judge(Bytes voucher, Nonce nonce) {
        observer.artifact("voucher" + profile.format().fileExtension(), voucher);
        Imprint imprint;
        try {
            imprint = checks.accept(voucher, nonce);
            checks.requirePinned(imprint, server.chain());
        } catch (MalformedException | VerificationException e) {
            // The server may be an impostor, so it is not told what gave it away (RFC 8995 section 5.7).
            server.reportFailure(Call.VOUCHER_STATUS, "the voucher was not accepted");
            throw new OnboardingException(Stage.VERIFYING_VOUCHER, requireNonNull(e.getMessage()));
        }
        observer.step("verified the voucher (" + voucher.length() + " bytes): it asserts "
                + imprint.voucher().data().get(Leaf.ASSERTION).orElseThrow() + " and pins " + imprint.pin());
        server.reportSuccess(Call.VOUCHER_STATUS);
        observer.step("the registrar matches the pin and is now trusted; reported the voucher status");
        return imprint;
    }
}
