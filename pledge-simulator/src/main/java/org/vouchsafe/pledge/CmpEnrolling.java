package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificateId;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Responders;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.pledge.Link.Call;
import org.vouchsafe.pledge.Link.Reply;
import org.vouchsafe.pledge.OnboardingException.Stage;

/** BRSKI-AE: CMP in place of EST, with a server that is trusted already (RFC 9733 section 5.1). */
final class CmpEnrolling {
    private static final Duration SHORTEST_WAIT = Duration.ofSeconds(1);

    private final Profile profile;
    private final Conversation server;
    private final Credential own;
    private Responders responders;

    /** {@code own} signs the messages: the IDevID for a first enrollment, or the LDevID for a renewal. */
    CmpEnrolling(Profile profile, Conversation server, Credential own) {
        this.profile = profile;
        this.server = server;
        this.own = own;
        responders = new Responders(server.chain(), server::requireTrusted);
    }

    /** Empty if the registrar does not provide them. */
    List<Cert> caCertificates() {
        return inquire(
                        Call.CMP_CA_CERTIFICATES,
                        Body.GeneralRequest.CA_CERTIFICATES,
                        Body.GeneralResponse::caCertificates)
                .orElse(List.of());
    }

    /** Gets a certificate for a new key, and confirms it if it chains to the known CAs or to those in the response. */
    Membership obtain(Operation operation, List<Cert> knownCas) {
        SigningKey key = inquire(
                        Call.CMP_REQUEST_TEMPLATE,
                        Body.GeneralRequest.REQUEST_TEMPLATE,
                        answer -> CsrAttributes.read(answer.csrAttributes()))
                .orElseGet(() -> CsrAttributes.read(Bytes.EMPTY))
                .newKey(own.certificate().key().type().orElseThrow());
        Call call = operation == Operation.KUR ? Call.CMP_KEY_UPDATE : Call.CMP_INITIALIZATION;
        Optional<CertificateId> replaced =
                Optional.of(CertificateId.of(own.certificate())).filter(any -> operation == Operation.KUR);
        Message request = sign(
                opening(),
                CertificationRequest.signed(operation, own.certificate().subject(), key, replaced));
        profile.observer().artifact("request.pki", request.encoded());
        Message reply = awaitDecision(call, exchange(call, request));
        profile.observer().artifact("response.pki", reply.encoded());
        Body.CertificationResponse response = granted(reply, operation);
        Cert issued = response.certificate().orElseThrow();
        List<Cert> cas = Stream.concat(knownCas.stream(), response.caPubs().stream())
                .distinct()
                .toList();
        Credential ldevid;
        try {
            ldevid = Enrolling.ldevid(
                    profile,
                    key,
                    Stream.concat(Stream.of(issued), reply.extraCerts().stream().filter(Cert::isCa))
                            .toList(),
                    cas);
        } catch (VerificationException e) {
            next(
                    call,
                    reply,
                    Body.Confirmation.of(
                            0, issued, Status.rejection(Failure.INCORRECT_DATA, requireNonNull(e.getMessage()))));
            throw new OnboardingException(Stage.ENROLLING, requireNonNull(e.getMessage()));
        }
        Body last = next(call, reply, Body.Confirmation.of(0, issued, Status.ACCEPTED))
                .body();
        if (!(last instanceof Body.Acknowledgment)) {
            throw unexpected(last);
        }
        profile.observer().step("confirmed the certificate by CMP");
        return new Membership(ldevid, cas);
    }

    /** Polls until there is a decision or the pledge's maximum wait is over. */
    private Message awaitDecision(Call call, Message first) {
        Message reply = first;
        if (first.body() instanceof Body.CertificationResponse response
                && response.status().isWaiting()) {
            reply = next(call, first, new Body.PollRequest(0));
        }
        Duration left = profile.patience();
        while (reply.body() instanceof Body.PollResponse poll) {
            String why =
                    "the server is not ready" + (poll.reason().isEmpty() ? "" : ": " + SafeText.quoted(poll.reason()));
            Duration wait = Collections.min(List.of(
                    Collections.max(List.of(SHORTEST_WAIT, poll.checkAfter())), Conversation.LONGEST_WAIT, left));
            if (wait.isZero()) {
                throw new OnboardingException(Stage.ENROLLING, why);
            }
            profile.observer().step(why + "; asking again in " + wait.toSeconds() + " s");
            Conversation.pause(Stage.ENROLLING, wait);
            left = left.minus(wait);
            reply = next(call, reply, new Body.PollRequest(0));
        }
        return reply;
    }

    /** Empty if the registrar does not support general messages, which are optional. */
    private <T> Optional<T> inquire(Call call, Body.GeneralRequest question, Function<Body.GeneralResponse, T> reader) {
        Message sent = sign(opening(), question);
        Reply reply = server.ask(Stage.ENROLLING, call, sent.encoded());
        return reply.isSuccess() && verified(sent, reply.body()).body() instanceof Body.GeneralResponse answer
                ? Optional.of(Conversation.during(Stage.ENROLLING, () -> reader.apply(answer)))
                : Optional.empty();
    }

    private Message next(Call call, Message previous, Body body) {
        return exchange(call, sign(Header.answering(previous, profile.now()), body));
    }

    /** An error status may come with a CMP message too (RFC 9811 section 3.1). */
    private Message exchange(Call call, Message sent) {
        Reply reply = server.ask(Stage.ENROLLING, call, sent.encoded());
        boolean isMessage = reply.status() >= 400
                && reply.body().length() > 1
                && reply.body().at(0) == Tlv.SEQUENCE
                && reply.body().at(1) > 0x80;
        return verified(sent, isMessage ? reply.body() : Conversation.bodyOf(Stage.ENROLLING, reply));
    }

    private Message verified(Message sent, Bytes received) {
        Message reply = Conversation.during(Stage.ENROLLING, () -> responders.replyTo(sent, received));
        responders = new Responders(server.chain(), server::requireTrusted)
                .knowing(reply.extraCerts().isEmpty() ? responders.known() : reply.extraCerts());
        return reply;
    }

    private Header opening() {
        return Header.opening(server.chain().get(0).subject(), profile.now());
    }

    private Message sign(Header header, Body body) {
        return Message.sign(header, body, own, List.of());
    }

    private static Body.CertificationResponse granted(Message reply, Operation operation) {
        if (!(reply.body() instanceof Body.CertificationResponse response && response.answers(operation))) {
            throw unexpected(reply.body());
        } else if (!response.status().isGranted() || response.certificate().isEmpty()) {
            throw refusal(response.status());
        }
        return response;
    }

    private static OnboardingException unexpected(Body body) {
        return body instanceof Body.ErrorReport error
                ? refusal(error.status())
                : new OnboardingException(Stage.ENROLLING, "the server answered with a CMP message of the wrong type");
    }

    private static OnboardingException refusal(Status status) {
        return new OnboardingException(Stage.ENROLLING, "the server issued no certificate, and answered " + status);
    }
}
