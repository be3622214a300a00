package org.vouchsafe.voucher.prm;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.voucher.DateTime;

/**
 * A pledge's signed request for a certificate (BRSKI-PRM section 7.2.2), whose signature has been verified.
 *
 * @param signerChain the signer's certificates, which are not yet trusted
 */
public record EnrollRequest(List<Cert> signerChain, Bytes csr) {
    private static final String CREATED_ON = "created-on";
    private static final String ROOT = "ietf-ztp-types";
    private static final String CSR = "p10-csr";

    public static EnrollRequest read(Bytes encoded) {
        Signed signed = Signed.read(encoded, List.of(CREATED_ON));
        DateTime.parse(Jws.header(encoded).require(CREATED_ON).asText(CREATED_ON));
        Bytes csr = Bytes.fromBase64(
                signed.payload().require(ROOT).asMembers(ROOT).require(CSR).asText(CSR));
        return new EnrollRequest(signed.signerChain(), csr);
    }

    /**
     * An identifier that is the same for every copy of a request. Call it only for a request that {@link #read} has
     * accepted.
     */
    public static Bytes nameOf(Bytes encoded) {
        return Signed.read(encoded, List.of(CREATED_ON)).seal().name();
    }

    public static Bytes sign(Bytes csr, DateTime createdOn, Credential pledge) {
        Item.Members header = Item.Members.NONE
                .with(CREATED_ON, Item.of(createdOn.toString()))
                .with("crit", Item.array(Item.of(CREATED_ON)));
        return Jws.sign(
                Json.write(Item.Members.NONE.with(ROOT, Item.Members.NONE.with(CSR, Item.of(csr)))),
                header,
                pledge.key(),
                pledge.withoutRoot().chain());
    }
}
