package org.vouchsafe.crypto.envelope;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A signed message that has been opened but not verified.
 *
 * @param contentType what the signer says the payload is: CMS's eContentType, or JWS's {@code typ}
 * @param seals the signatures, at least one; only JWS can have several
 */
public record Envelope(Bytes payload, Optional<String> contentType, List<Seal> seals) {
    public Envelope {
        seals = List.copyOf(seals);
    }

    /** The first signature: that of whoever made the message. */
    public Seal seal() {
        return seals.get(0);
    }
}
