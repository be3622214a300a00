package org.vouchsafe.voucher.prm;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Envelope;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.crypto.envelope.Seal;

/** A JSON object in a JWS with one signature, parsed but not verified. */
public final class Signed {
    public static final String MEDIA_TYPE = "application/jose+json";

    private final Envelope envelope;
    private final Item.Members payload;

    private Signed(Envelope envelope) {
        if (envelope.seals().size() != 1) {
            throw new MalformedException("the JWS has " + envelope.seals().size() + " signatures, not one");
        }
        this.envelope = envelope;
        payload = Json.read(envelope.payload()).asMembers("the payload");
    }

    public static Signed read(Bytes encoded) {
        return read(encoded, List.of());
    }

    public static Bytes sign(Item.Members payload, Credential signer) {
        return Jws.sign(
                Json.write(payload),
                Item.Members.NONE,
                signer.key(),
                signer.withoutRoot().chain());
    }

    static Signed read(Bytes encoded, List<String> critical) {
        return new Signed(Jws.open(encoded, critical));
    }

    public Item.Members payload() {
        return payload;
    }

    public Seal seal() {
        return envelope.seal();
    }

    /**
     * Verifies the signature, and returns the certificates that came with it, the signer's first. They are not yet
     * trusted.
     */
    public List<Cert> signerChain() {
        seal().verify(List.of());
        return seal().carried();
    }
}
