package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.ServerNames;
import org.vouchsafe.pledge.Link.Call;
import org.vouchsafe.pledge.Link.Reply;
import org.vouchsafe.pledge.OnboardingException.Stage;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/**
 * One onboarding attempt, from the first provisional connection until a voucher has made the server trusted (RFC 8995
 * section 5).
 */
final class Attempt implements AutoCloseable {
    private final Profile profile;
    private final Observer observer;
    private final VoucherChecks checks;
    private final Redirects redirects;
    private Conversation server;

    /**
     * {@code cloudAnchors} is empty unless the registrar is a cloud registrar, which is never trusted provisionally.
     */
    Attempt(Profile profile, URI registrar, List<Cert> cloudAnchors) {
        this.profile = profile;
        observer = profile.observer();
        checks = new VoucherChecks(profile);
        redirects = new Redirects(profile, cloudAnchors);
        server = new Conversation(profile, registrar, profile.conduct().caller());
    }

    Imprint imprint() {
        if (profile.conduct().skipsVoucher()) {
            new Enrolling(profile, server).requestUnadmitted();
            throw new OnboardingException(Stage.VERIFYING_VOUCHER, "the server issued a certificate without a voucher");
        }
        if (redirects.isCloud()) {
            Conversation.during(Stage.CONNECTING, () -> {
                redirects.requireKnown(server.address(), server.chain());
                return true;
            });
            server.trustOnly(chain -> redirects.requireKnown(server.address(), chain));
        }
        while (true) {
            VoucherRequest request = new VoucherRequest();
            Reply reply = server.ask(Stage.REQUESTING_VOUCHER, Call.REQUEST_VOUCHER, request);
            if (reply.status() / 100 != 3 || reply.location().isEmpty()) {
                return verifyVoucher(Conversation.bodyOf(Stage.REQUESTING_VOUCHER, reply), request.nonce);
            }
            redirects.allow(server, reply.status(), reply.location().get());
            observer.step("redirected to " + SafeText.of(reply.location().get().toString()));
            moveTo(reply.location().get());
        }
    }

    Enrolled enroll(Imprint imprint) {
        Membership joined = new Enrolling(profile, server).enroll(imprint);
        return new Enrolled(imprint, joined.ldevid(), joined.domainCas());
    }

    @Override
    public void close() {
        server.close();
    }

    private Bytes request(Cert registrar, Nonce nonce) {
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
        Format format = server.format();
        Bytes signed = Signer.pledge(profile.conduct().signer())
                .sign(profile.conduct().tampering().apply(data), format);
        observer.artifact("pledge-request" + format.fileExtension(), signed);
        observer.step(
                "sent a " + format.name() + " voucher request for this registrar (" + signed.length() + " bytes)");
        return signed;
    }

    private Imprint verifyVoucher(Bytes voucher, Nonce nonce) {
        observer.artifact("voucher" + server.format().fileExtension(), voucher);
        Imprint imprint;
        Optional<URI> estServer;
        try {
            imprint = checks.accept(voucher, server.format(), nonce);
            estServer = imprint.voucher().data().get(Leaf.EST_DOMAIN).filter(named -> redirects.isCloud());
            if (estServer.isEmpty()) {
                checks.requirePinned(imprint, server.chain());
            }
        } catch (MalformedException | VerificationException e) {
            // The server may be an impostor, so it is not told which check failed (RFC 8995 section 5.7).
            server.reportFailure(Call.VOUCHER_STATUS, "the voucher was not accepted");
            throw new OnboardingException(Stage.VERIFYING_VOUCHER, requireNonNull(e.getMessage()));
        }
        observer.step("verified the voucher (" + voucher.length() + " bytes): it asserts "
                + imprint.voucher().data().get(Leaf.ASSERTION).orElseThrow() + " and pins " + imprint.pin());
        if (estServer.isPresent()) {
            Conversation.during(Stage.VERIFYING_VOUCHER, () -> moveToEst(estServer.get(), imprint));
        } else {
            server.trustOnly(chain -> checks.requirePinned(imprint, chain));
            server.reportSuccess(Call.VOUCHER_STATUS);
            observer.step("the registrar matches the pin and is now trusted; reported the voucher status");
        }
        return imprint;
    }

    /**
     * Here the pin applies to the EST server. No request is sent to it unless it matches the pin (BRSKI Cloud
     * section 4.2).
     */
    private Conversation moveToEst(URI named, Imprint imprint) {
        URI address;
        try {
            address = named.toString().contains("://") ? named : new URI("https://" + named);
        } catch (URISyntaxException e) {
            throw new MalformedException("est-domain is neither a URL nor a host", e);
        }
        observer.step("the voucher directs the pledge to the EST server " + SafeText.of(address.toString()));
        moveTo(address);
        requireEstServer(address, imprint, server.chain());
        server.trustOnly(chain -> requireEstServer(address, imprint, chain));
        return server;
    }

    private void requireEstServer(URI address, Imprint imprint, List<Cert> chain) {
        checks.requirePinned(imprint, chain);
        Cert leaf = chain.get(0);
        if (!imprint.pin().matches(leaf) && (ServerNames.isAddress(address) || !ServerNames.fits(leaf, address))) {
            throw new VerificationException(
                    "the voucher pins a CA, so est-domain has to be a DNS name that the certificate " + leaf
                            + " lists");
        }
    }

    private void moveTo(URI next) {
        server.close();
        server = new Conversation(profile, next, profile.conduct().caller());
    }

    /**
     * A request identifies one registrar, so it is created again when a retry reaches another node behind a load
     * balancer.
     */
    private final class VoucherRequest implements Supplier<Bytes> {
        private Cert named = server.chain().get(0);
        private Nonce nonce = Nonce.random();
        private Bytes signed = request(named, nonce);

        @Override
        public Bytes get() {
            if (!named.equals(server.chain().get(0))) {
                named = server.chain().get(0);
                nonce = Nonce.random();
                signed = request(named, nonce);
            }
            return signed;
        }
    }
}
