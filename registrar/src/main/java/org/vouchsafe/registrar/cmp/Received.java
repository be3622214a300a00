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
 * A message that is verified as signed by the TLS client. The device has not been identified yet.
 *
 * @param peer the signer's certificate, followed by the other certificates from TLS and from extraCerts
 * @param reply the header for the response
 */
record Received(Message message, Body body, List<Cert> peer, Header reply) {
    /** Throws a {@link CmpException} unless the header and the protection are valid. */
    static Received check(Message message, List<Cert> tlsChain, Header reply) {
        message.header().check();
        if (tlsChain.isEmpty()) {
            throw new CmpException(
                    Failure.NOT_AUTHORIZED,
                    "present the certificate that signs the message as the TLS client certificate too");
        }
        // Only a transaction's first message has to carry the signer's certificate. Requiring the signer to be the TLS
        // client prevents anyone else from replaying a captured message.
        if (message.extraCerts().isEmpty() && message.header().recipientNonce().length() > 0) {
            message.verify(tlsChain.get(0));
        } else if (!message.signer().equals(tlsChain.get(0))) {
            throw new CmpException(
                    Failure.NOT_AUTHORIZED,
                    "the message is signed with a different certificate from the TLS client certificate");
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
