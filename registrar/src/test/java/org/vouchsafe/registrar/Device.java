package org.vouchsafe.registrar;

import static org.assertj.core.api.Assertions.assertThat;

import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A pledge that a test moves one message at a time, and that checks nothing. */
public record Device(Site site, Credential idevid, Client client) {
    public static final String SUCCESS = "{\"version\":1,\"status\":true}";
    public static final String FAILURE = "{\"version\":1,\"status\":false,\"reason\":\"out of cheese\"}";

    public Device(Site site, Credential idevid) {
        this(site, idevid, Client.as(idevid, site));
    }

    public Name subject() {
        return idevid.certificate().subject();
    }

    public String serial() {
        return subject().serialNumber().orElseThrow();
    }

    public String issuer() {
        return idevid.chain().get(1).key().keyId().hex();
    }

    public VoucherData request() {
        return request(serial());
    }

    public VoucherData request(String serial) {
        return VoucherData.request(serial)
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, Nonce.random())
                .with(Leaf.PROXIMITY_REGISTRAR_CERT, site.certificate());
    }

    public WebClient.Reply ask() {
        return ask(request(), Format.CMS);
    }

    public WebClient.Reply ask(VoucherData request, Format format) {
        return send(Signer.pledge(idevid).sign(request, format), format);
    }

    public WebClient.Reply send(Bytes signed, Format format, String... headers) {
        return client.post("brski/requestvoucher", format.mediaType(), signed, headers);
    }

    /** Gets a voucher and reports it as good. */
    public Device imprint() {
        WebClient.Reply voucher = ask();
        assertThat(voucher.status()).as(voucher.excerpt()).isEqualTo(200);
        assertThat(client.report("voucher_status", SUCCESS).status()).isEqualTo(200);
        return this;
    }

    /** Takes every step from the voucher to the report with its LDevID, and gives the voucher. */
    public Artifact onboard(Format format) {
        WebClient.Reply voucher = ask(request(), format);
        assertThat(voucher.status()).as(voucher.excerpt()).isEqualTo(200);
        assertThat(client.report("voucher_status", SUCCESS).status()).isEqualTo(200);
        assertThat(Client.as(ldevid(), site).report("enrollstatus", SUCCESS).status())
                .isEqualTo(200);
        return Artifact.read(voucher.body(), format);
    }

    public WebClient.Reply enroll() {
        return client.est("simpleenroll", Certificates.csr(subject()));
    }

    public Credential ldevid() {
        SigningKey key = SigningKey.generate(KeyType.P256);
        return new Credential(key, Certificates.in(client.est("simpleenroll", Csr.create(subject(), key))));
    }
}
