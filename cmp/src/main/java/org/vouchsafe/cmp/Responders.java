package org.vouchsafe.cmp;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Determines which signers a CMP client accepts responses from.
 *
 * @param known certificates that a response may omit, such as trust anchors and those from the transaction's earlier
 *     responses
 * @param trust given a signer and the available certificates, throws a {@link VerificationException} unless the signer
 *     is trusted
 */
public record Responders(List<Cert> known, BiConsumer<Cert, List<Cert>> trust) {
    public Responders {
        known = List.copyOf(known);
    }

    /** Adds known certificates, since only a transaction's first response has to carry its signer's chain. */
    public Responders knowing(List<Cert> more) {
        return new Responders(
                Stream.concat(known.stream(), more.stream()).distinct().toList(), trust);
    }

    /**
     * Parses and verifies the response to a message.
     *
     * @throws MalformedException if it is not a CMP message, or its body cannot be parsed
     * @throws VerificationException unless a trusted responder signed it as the response to exactly this message
     */
    public Message replyTo(Message sent, Bytes received) {
        Message reply = Message.parse(received);
        List<Cert> atHand = Stream.concat(reply.extraCerts().stream(), known.stream())
                .distinct()
                .toList();
        Cert signer = atHand.stream()
                .filter(reply::namesAsSender)
                .filter(reply::isSignedBy)
                .findFirst()
                .orElseThrow(() -> new VerificationException(
                        "the CMP response is not signed by its sender" + unverifiedError(reply)));
        trust.accept(signer, atHand);
        if (!reply.header().transactionId().equals(sent.header().transactionId())) {
            throw new VerificationException("the CMP response belongs to another transaction" + unverifiedError(reply));
        }
        if (!reply.header().recipientNonce().equals(sent.header().senderNonce())) {
            throw new VerificationException(
                    "the CMP response does not return the request's nonce" + unverifiedError(reply));
        }
        try {
            reply.header().check();
            reply.body();
        } catch (CmpException e) {
            throw new MalformedException("the CMP response is invalid: " + e.getMessage(), e);
        }
        return reply;
    }

    /**
     * Servers often send errors without protection. Such an error is never acted on, but its text helps with
     * troubleshooting.
     */
    private static String unverifiedError(Message reply) {
        try {
            return reply.body() instanceof Body.ErrorReport error
                    ? ". It contains this unverified error: " + error.status()
                    : "";
        } catch (CmpException unreadable) {
            return "";
        }
    }
}
