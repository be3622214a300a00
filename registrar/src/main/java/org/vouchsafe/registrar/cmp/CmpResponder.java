package org.vouchsafe.registrar.cmp;

import java.time.InstantSource;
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
import org.vouchsafe.cmp.Status;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.Revocations;

/** Answers one CMP message with another, signed with the registrar's TLS credential (RFC 9733 section 4.2.4). */
public final class CmpResponder {
    private final OnboardingServices services;
    private final Signers signers;
    private final Certification certification;
    private final LockedWrites writes;
    private final Supplier<Credential> own;
    private final InstantSource clock;

    public CmpResponder(
            OnboardingServices services,
            IssuedCertificates certificates,
            Transactions transactions,
            LockedWrites writes,
            Supplier<Credential> own,
            InstantSource clock) {
        this.services = services;
        this.writes = writes;
        this.own = own;
        this.clock = clock;
        signers = new Signers(services, certificates);
        certification = new Certification(services, signers, transactions);
    }

    /** Errors in the message are reported in the CMP response. The future fails only on an internal error. */
    public CompletableFuture<Message> answer(List<Cert> tlsChain, Message message) {
        Header reply = Header.answering(message, Optional.of(clock.instant()));
        return CompletableFuture.completedFuture(message)
                .thenCompose(each -> dispatch(Received.check(each, tlsChain, reply)))
                .exceptionally(thrown -> {
                    if (thrown.getCause() instanceof CmpException fault) {
                        return new Answer(reply, new Body.ErrorReport(fault.status()), List.of());
                    }
                    throw thrown instanceof CompletionException wrapped ? wrapped : new CompletionException(thrown);
                })
                .thenApply(answer -> Message.sign(answer.header(), answer.body(), own.get(), answer.extraCerts()));
    }

    private CompletableFuture<Answer> dispatch(Received received) {
        if (received.body() instanceof CertificationRequest request) {
            return certification.request(received, request);
        } else if (received.body() instanceof Body.PollRequest poll) {
            return certification.poll(received, poll);
        }
        return CompletableFuture.completedFuture(answerAtOnce(received));
    }

    private Answer answerAtOnce(Received received) {
        if (received.body() instanceof Body.Confirmation confirmation) {
            return certification.confirm(received, confirmation);
        } else if (received.body() instanceof Body.ErrorReport error) {
            return certification.abort(received, error);
        } else if (received.body() instanceof Body.GeneralRequest question) {
            return received.answer(inform(received, question));
        } else if (received.body() instanceof Body.RevocationRequest request) {
            return received.answer(new Body.RevocationResponse(revoke(received, request)));
        }
        throw new CmpException(
                Failure.BAD_REQUEST,
                "the registrar accepts only these message types: ir, cr, p10cr, kur, certConf, pollReq, rr, genm and error");
    }

    private Body inform(Received received, Body.GeneralRequest question) {
        signers.identify(received);
        if (question.equals(Body.GeneralRequest.CA_CERTIFICATES)) {
            return Body.GeneralResponse.ofCaCertificates(services.trust().certificates());
        } else if (question.equals(Body.GeneralRequest.REQUEST_TEMPLATE)) {
            return Body.GeneralResponse.ofRequestTemplate(
                    received.signer().subject(), services.csrAttributes(received.peer()));
        }
        throw new CmpException(Failure.BAD_REQUEST, "a genm can request only caCerts or certReqTemplate");
    }

    /** A device can revoke the LDevID that it signs with, and no other. */
    private Status revoke(Received received, Body.RevocationRequest request) {
        Optional<IssuedCertificate> ldevid;
        try {
            ldevid = signers.identify(received).ldevid();
        } catch (CmpException refused) {
            return refused.status();
        }
        Optional<RevocationReason> reason = Stream.of(RevocationReason.values())
                .filter(each -> each.code() == request.reason())
                .findFirst();
        if (ldevid.isEmpty()) {
            return Status.rejection(Failure.NOT_AUTHORIZED, "sign the request with the LDevID that is to be revoked");
        } else if (!request.certificate().equals(CertificateId.of(received.signer()))) {
            return Status.rejection(Failure.BAD_CERT_ID, "the request has to identify the certificate that signs it");
        } else if (reason.isEmpty()) {
            return Status.rejection(Failure.BAD_REQUEST, "the reason code has to be 0, 1, 3, 4, 5 or 9");
        }
        return writes.run(sql -> {
            Revocations.revoke(sql, ldevid.get(), reason.get(), clock.instant());
            return Status.ACCEPTED;
        });
    }
}
