package org.vouchsafe.crypto.envelope;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A signed CMS, JWS or COSE message that has been parsed but not verified.
 *
 * @param contentType the payload type that the signer declared: eContentType in CMS, or {@code typ} in JWS
 * @param seals the signatures, at least one; only JWS can have several
 */
public record Envelope(Bytes payload, Optional<String> contentType, List<Seal> seals) {
    public Envelope {
        seals = List.copyOf(seals);
    }

    /** The first signature, which belongs to the creator of the message. */
    public Seal seal() {
        return seals.get(0);
    }
}
