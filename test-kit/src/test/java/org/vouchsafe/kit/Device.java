package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;

import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A pledge that a test moves one message at a time, and that checks nothing. */
record Device(Site site, Credential idevid, Client client) {
    static final String SUCCESS = "{\"version\":1,\"status\":true}";
    static final String FAILURE = "{\"version\":1,\"status\":false,\"reason\":\"out of cheese\"}";

    Device(Site site, Credential idevid) {
        this(site, idevid, Client.as(idevid, site));
    }

    Name subject() {
        return idevid.certificate().subject();
    }

    String serial() {
        return subject().serialNumber().orElseThrow();
    }

    String issuer() {
        return idevid.chain().get(1).key().keyId().hex();
    }

    VoucherData request() {
        return request(serial());
    }

    VoucherData request(String serial) {
        return VoucherData.request(serial)
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, Nonce.random())
                .with(Leaf.PROXIMITY_REGISTRAR_CERT, site.certificate());
    }

    WebClient.Reply ask() {
        return ask(request(), Format.CMS);
    }

    WebClient.Reply ask(VoucherData request, Format format) {
        return send(Signer.pledge(idevid).sign(request, format), format);
    }

    WebClient.Reply send(Bytes signed, Format format, String... headers) {
        return client.post("brski/requestvoucher", format.mediaType(), signed, headers);
    }

    /** Gets a voucher and reports it as good. */
    Device imprint() {
        WebClient.Reply voucher = ask();
        assertThat(voucher.status()).as(voucher.excerpt()).isEqualTo(200);
        assertThat(client.report("voucher_status", SUCCESS).status()).isEqualTo(200);
        return this;
    }

    WebClient.Reply enroll() {
        return client.est("simpleenroll", Certificates.csr(subject()));
    }

    Credential ldevid() {
        SigningKey key = SigningKey.generate(KeyType.P256);
        return new Credential(key, Certificates.in(client.est("simpleenroll", Csr.create(subject(), key))));
    }
}
