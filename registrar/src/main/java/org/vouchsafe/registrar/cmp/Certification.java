package org.vouchsafe.registrar.cmp;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificateId;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.CmpException;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.onboarding.Enrollment;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.pledges.IssuedCertificate;

/** A transaction for a certificate: the request, any polling, and the confirmation. */
final class Certification {
    private static final Duration CHECK_AFTER = Duration.ofSeconds(5);

    private final OnboardingServices services;
    private final Signers signers;
    private final Transactions transactions;

    Certification(OnboardingServices services, Signers signers, Transactions transactions) {
        this.services = services;
        this.signers = signers;
        this.transactions = transactions;
    }

    CompletableFuture<Answer> request(Received received, CertificationRequest request) {
        Signers.Known signer = signers.identify(received);
        try {
            read(received.message());
            if (signer.ldevid().isPresent()
                    && request.replaces()
                            .filter(old -> !old.equals(CertificateId.of(received.signer())))
                            .isPresent()) {
                throw new CmpException(
                        Failure.BAD_CERT_ID, "oldCertId has to identify the certificate that signs the request");
            }
        } catch (CmpException unfit) {
            return CompletableFuture.completedFuture(
                    received.answer(Body.CertificationResponse.of(request.operation(), unfit.status())));
        }
        Bytes name = Transactions.nameOf(received.signer(), received.message());
        return attempt(
                received,
                transactions.begin(
                        signer.device(),
                        name,
                        received.message(),
                        received.reply().senderNonce()));
    }

    /** A pollReq retries the original request, as an EST client does after a 202 response. */
    CompletableFuture<Answer> poll(Received received, Body.PollRequest poll) {
        Transactions.Open open = continued(received);
        if (open.delivered() || !(poll.id() == -1 || operationOf(open).isIdentifiedBy(poll.id()))) {
            throw new CmpException(Failure.BAD_REQUEST, "no request with this certReqId is waiting");
        }
        if (!transactions.advance(open, received.reply().senderNonce())) {
            throw staleNonce();
        }
        return attempt(received, open);
    }

    Answer confirm(Received received, Body.Confirmation confirmation) {
        Transactions.Open open = continued(received);
        IssuedCertificate issued = transactions
                .certificateOf(open)
                .filter(any -> open.delivered())
                .orElseThrow(() -> new CmpException(Failure.BAD_REQUEST, "there is no certificate to confirm yet"));
        if (!confirmation.status().isGranted()) {
            transactions.fail(open, "the device rejected the certificate: " + confirmation.status());
            return received.answer(new Body.Acknowledgment());
        }
        try {
            requireAbout(confirmation, received, open, issued.certificate());
        } catch (CmpException faulty) {
            transactions.fail(open, "the device's certConf was invalid: " + faulty.getMessage());
            throw faulty;
        }
        if (!transactions.confirm(open) || issued.revoked().isPresent()) {
            throw new CmpException(Failure.CERT_REVOKED, "the certificate has been revoked in the meantime");
        }
        return received.answer(new Body.Acknowledgment());
    }

    /** Handles an error message, with which the device aborts the transaction. */
    Answer abort(Received received, Body.ErrorReport error) {
        transactions.fail(continued(received), "the device reported " + error.status());
        return received.answer(new Body.Acknowledgment());
    }

    private CompletableFuture<Answer> attempt(Received received, Transactions.Open open) {
        List<Cert> peer = Stream.concat(received.peer().stream(), open.request().extraCerts().stream())
                .distinct()
                .toList();
        Enrollment enrollment = services.enrollment();
        Supplier<CertificateRequest> asked = () -> read(open.request()).usableOnce(open.name());
        boolean renews = operationOf(open) == Operation.KUR
                || enrollment.validLdevid(peer).isPresent();
        return CompletableFuture.completedFuture(peer)
                .thenCompose(chain -> renews ? enrollment.reenroll(chain, asked) : enrollment.enroll(chain, asked))
                .handle((issued, thrown) ->
                        thrown == null ? grant(received, open, issued, renews) : withhold(received, open, thrown));
    }

    private Answer grant(Received received, Transactions.Open open, Cert issued, boolean renews) {
        Optional<Header> header = open.request().header().hasImplicitConfirm()
                ? Optional.of(received.reply().withImplicitConfirm()).filter(any -> transactions.confirm(open))
                : transactions.awaitConfirmation(open).map(received.reply()::withConfirmWaitTime);
        if (header.isEmpty()) {
            transactions.discardCertificate(open);
            throw new CmpException(Failure.BAD_REQUEST, "the transaction has ended in the meantime");
        }
        Operation operation = operationOf(open);
        // A kup has no caPubs. A renewing device requests the CA certificates separately.
        List<Cert> anchors = renews ? List.of() : services.trust().anchors();
        return new Answer(
                header.get(),
                new Body.CertificationResponse(
                        operation, operation.requestId(), Status.ACCEPTED, Optional.of(issued), anchors),
                services.trust().above(issued));
    }

    private Answer withhold(Received received, Transactions.Open open, Throwable thrown) {
        Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
        if (!(cause instanceof PledgeRejectedException rejection)) {
            transactions.fail(open, "the registrar had an internal error");
            throw new CompletionException(cause);
        }
        Status status = Signers.statusOf(rejection);
        if (!status.isWaiting()) {
            transactions.fail(open, rejection.reason());
        } else if (received.body() instanceof Body.PollRequest poll) {
            return received.answer(new Body.PollResponse(poll.id(), CHECK_AFTER, rejection.reason()));
        }
        return received.answer(Body.CertificationResponse.of(operationOf(open), status));
    }

    private Transactions.Open continued(Received received) {
        Transactions.Open open = transactions
                .find(Transactions.nameOf(received.signer(), received.message()))
                .orElseThrow(() -> new CmpException(
                        Failure.BAD_REQUEST, "this signer has no open transaction with this transactionID"));
        if (!open.nonce().equals(received.message().header().recipientNonce())) {
            throw staleNonce();
        }
        return open;
    }

    private static void requireAbout(
            Body.Confirmation confirmation, Received received, Transactions.Open open, Cert issued) {
        if (!operationOf(open).isIdentifiedBy(confirmation.id())) {
            throw new CmpException(Failure.BAD_REQUEST, "certReqId has to match the certReqId of the response");
        } else if (confirmation.hashAlgorithm().isPresent()
                && received.message().header().version() < 3) {
            throw new CmpException(Failure.UNSUPPORTED_VERSION, "hashAlg needs pvno 3");
        } else if (!confirmation.isAbout(issued)) {
            throw new CmpException(Failure.BAD_CERT_ID, "certHash is not the hash of the certificate");
        }
    }

    private static CertificateRequest read(Message message) {
        if (message.encoded().length() > CertificateRequest.MAX_BYTES) {
            throw new CmpException(
                    Failure.BAD_REQUEST, "the request is larger than " + CertificateRequest.MAX_BYTES / 1024 + " KiB");
        }
        CertificationRequest request = (CertificationRequest) message.body();
        VerifyingKey key = request.provenKey();
        return CertificateRequest.cmp(key, request.template().subject().orElseThrow(), message.encoded());
    }

    private static Operation operationOf(Transactions.Open open) {
        return ((CertificationRequest) open.request().body()).operation();
    }

    private static CmpException staleNonce() {
        return new CmpException(
                Failure.BAD_RECIPIENT_NONCE, "recipNonce has to be the senderNonce of the last response");
    }
}
