package org.vouchsafe.agent;

import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;

/** A pledge in responder mode that checks nothing, and signs that all went well until a test tells it otherwise. */
final class MockPledge extends MockServer {
    final String serial;
    final Credential idevid;
    final Credential ldevid;

    MockPledge(String serial) {
        this.serial = serial;
        idevid = identity(Name.of("IDevID").withSerialNumber(serial));
        ldevid = identity(Name.of("LDevID").withSerialNumber(serial));
        on("tpvr", call -> voucherRequest());
        on("tper", call -> enrollRequest(idevid));
        on("svr", call -> status(SignedStatus.VOUCHER, idevid));
        on("scac", call -> text(200, ""));
        on("ser", call -> status(SignedStatus.ENROLLMENT, ldevid));
        on("qps", call -> signed(SignedStatus.BOOTSTRAP.sign(Optional.empty(), "factory-default", idevid)));
    }

    static Credential identity(Name name) {
        return new CertBuilder(name, Instant.now()).selfSigned(KeyType.P256);
    }

    static Reply signed(Bytes body) {
        return ok(body.toArray(), Signed.MEDIA_TYPE);
    }

    static Reply status(SignedStatus kind, Credential signer) {
        return signed(kind.sign(Optional.empty(), "success", signer));
    }

    static Reply enrollRequest(Credential signer) {
        return signed(EnrollRequest.sign(
                Csr.create(signer.certificate().subject(), signer.key()), DateTime.of(Instant.now()), signer));
    }

    Reply voucherRequest() {
        VoucherData request = VoucherData.request(serial).with(Leaf.NONCE, Nonce.random());
        return ok(Signer.pledge(idevid).sign(request, Format.JWS).toArray(), Format.JWS.mediaType());
    }

    Reply refusal(SignedStatus kind, int status) {
        return new Reply(
                status,
                Map.of("Content-Type", Signed.MEDIA_TYPE),
                kind.sign(Optional.of("out of cheese"), "error", idevid).toArray());
    }

    Agent.Contact contact() {
        return at(this);
    }

    /** This one's serial number, with another's address. */
    Agent.Contact at(MockServer other) {
        return new Agent.Contact(Optional.of(serial), other.url());
    }
}
