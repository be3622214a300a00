package org.vouchsafe.cmp;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Whose replies a requester believes.
 *
 * @param known certificates that a reply need not carry, such as anchors and those of the transaction's earlier replies
 * @param trust given a signer and the certificates at hand, throws a {@link VerificationException} unless it may answer
 */
public record Responders(List<Cert> known, BiConsumer<Cert, List<Cert>> trust) {
    public Responders {
        known = List.copyOf(known);
    }

    /** Only a transaction's first reply has to carry its signer's chain. */
    public Responders knowing(List<Cert> more) {
        return new Responders(
                Stream.concat(known.stream(), more.stream()).distinct().toList(), trust);
    }

    /**
     * Reads the reply to a message.
     *
     * @throws MalformedException if it is no CMP message, or its body cannot be read
     * @throws VerificationException if no trusted responder has signed it as the answer to this very message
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
                .orElseThrow(
                        () -> new VerificationException("the CMP response is not signed by its sender" + hearsay(reply)));
        trust.accept(signer, atHand);
        if (!reply.header().transactionId().equals(sent.header().transactionId())) {
            throw new VerificationException("the CMP response belongs to another transaction" + hearsay(reply));
        }
        if (!reply.header().recipientNonce().equals(sent.header().senderNonce())) {
            throw new VerificationException("the CMP response does not return the request's nonce" + hearsay(reply));
        }
        try {
            reply.header().check();
            reply.body();
        } catch (CmpException e) {
            throw new MalformedException("the CMP response is invalid: " + e.getMessage(), e);
        }
        return reply;
    }

    /** Servers often leave an error unprotected. Nothing is done on its word, but it helps whoever seeks the fault. */
    private static String hearsay(Message reply) {
        try {
            return reply.body() instanceof Body.ErrorReport error ? ". It contains this unverified error: " + error.status() : "";
        } catch (CmpException unreadable) {
            return "";
        }
    }
}
