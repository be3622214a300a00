package org.vouchsafe.registrar.cmp;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CmpException;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.crypto.Cert;

/**
 * A message that the TLS client has signed. Whose device that is has yet to be found out.
 *
 * @param peer the signer's certificate, then whatever came with it in TLS and in extraCerts
 * @param reply the header for the answer
 */
record Received(Message message, Body body, List<Cert> peer, Header reply) {
    /** Throws a {@link CmpException} unless the header and the protection are sound. */
    static Received check(Message message, List<Cert> tlsChain, Header reply) {
        message.header().check();
        if (tlsChain.isEmpty()) {
            throw new CmpException(
                    Failure.NOT_AUTHORIZED,
                    "present the certificate that signs the message as the TLS client certificate too");
        }
        // Only a transaction's first message has to carry its signer. Binding that to TLS keeps a copied message from
        // being replayed.
        if (message.extraCerts().isEmpty() && message.header().recipientNonce().length() > 0) {
            message.verify(tlsChain.get(0));
        } else if (!message.signer().equals(tlsChain.get(0))) {
            throw new CmpException(
                    Failure.NOT_AUTHORIZED, "the message is signed with a different certificate from the TLS client certificate");
        }
        return new Received(
                message,
                message.body(),
                Stream.concat(tlsChain.stream(), message.extraCerts().stream())
                        .distinct()
                        .toList(),
                reply);
    }

    Cert signer() {
        return peer.get(0);
    }

    Answer answer(Body content) {
        return new Answer(reply, content, List.of());
    }
}
