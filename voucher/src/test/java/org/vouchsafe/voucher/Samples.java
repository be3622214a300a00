package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** A manufacturer, a domain and their data, with keys made afresh in each run. */
public final class Samples {
    public static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
    public static final Credential VENDOR = named("Vendor").ca().selfSigned(KeyType.P256);
    static final Credential MASA = named("MASA").issuedBy(VENDOR, KeyType.P256);
    static final Credential PLEDGE = named("Pledge").issuedBy(VENDOR, KeyType.P256);
    static final Credential DOMAIN =
            named("Domain").ca().until(Instant.parse("2040-01-01T00:00:00Z")).selfSigned(KeyType.P256);
    static final Credential REGISTRAR = named("Registrar").registrar().issuedBy(DOMAIN, KeyType.P256);
    static final Nonce NONCE = Nonce.of(Bytes.utf8("12345678"));
    static final VoucherData REQUEST = VoucherData.request("A1");
    /** The least that may be written. */
    static final VoucherData VOUCHER = VoucherData.voucher("A1")
            .with(Leaf.ASSERTION, Assertion.LOGGED)
            .with(Leaf.CREATED_ON, DateTime.of(NOW))
            .with(Leaf.PINNED_DOMAIN_CERT, DOMAIN.certificate());

    /** A valid value for each leaf. */
    static final Map<Leaf<?>, Object> VALUES = Map.ofEntries(
            Map.entry(Leaf.ASSERTION, Assertion.PROXIMITY),
            Map.entry(Leaf.CREATED_ON, DateTime.parse("2030-01-01T01:02:03.456-04:00")),
            Map.entry(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, true),
            Map.entry(Leaf.EXPIRES_ON, DateTime.parse("2031-01-01T00:00:00Z")),
            Map.entry(Leaf.IDEVID_ISSUER, IdevidIssuer.of(PLEDGE.certificate()).value()),
            Map.entry(Leaf.LAST_RENEWAL_DATE, DateTime.parse("2032-01-01T00:00:00Z")),
            Map.entry(Leaf.NONCE, NONCE),
            Map.entry(Leaf.PINNED_DOMAIN_CERT, DOMAIN.certificate()),
            Map.entry(Leaf.PINNED_DOMAIN_PUBK, DOMAIN.key().publicKey()),
            Map.entry(Leaf.PINNED_DOMAIN_PUBK_SHA256, DOMAIN.key().publicKey().fingerprint()),
            Map.entry(Leaf.SERIAL_NUMBER, "Zürich \"7\""),
            Map.entry(Leaf.ADDITIONAL_CONFIGURATION_URL, URI.create("https://config.example/a?b")),
            Map.entry(Leaf.EST_DOMAIN, URI.create("https://est.example")),
            Map.entry(Leaf.MANUFACTURER_PROPRIETARY, Bytes.fromHex("fbff")),
            Map.entry(Leaf.EXTENSIONS, List.of("example", "60000")),
            Map.entry(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, Bytes.fromHex("d284")),
            Map.entry(Leaf.PROXIMITY_REGISTRAR_CERT, REGISTRAR.certificate()),
            Map.entry(
                    Leaf.PROXIMITY_REGISTRAR_PUBK_SHA256,
                    REGISTRAR.key().publicKey().fingerprint()),
            Map.entry(Leaf.PROXIMITY_REGISTRAR_PUBK, REGISTRAR.key().publicKey()),
            Map.entry(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT, REGISTRAR.certificate()),
            Map.entry(Leaf.AGENT_SIGN_CERT, REGISTRAR.chain()),
            Map.entry(Leaf.AGENT_SIGNED_DATA, Bytes.utf8("{}")));

    private Samples() {}

    public static CertBuilder named(String commonName) {
        return new CertBuilder(Name.of(commonName), NOW);
    }

    /** JSON, written with single quotation marks. */
    public static Bytes json(String text) {
        return Bytes.utf8(text.replace('\'', '"'));
    }

    public static void assertMalformed(String cause, ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(MalformedException.class).hasMessageContaining(cause);
    }

    /** Every leaf at once, which is readable though not fit to be written. */
    static VoucherData full(Structure structure) {
        Map<Leaf<?>, Object> leaves = new HashMap<>(VALUES);
        leaves.keySet().retainAll(Leaf.of(structure));
        return new VoucherData(structure, leaves, Item.Members.NONE);
    }

    /** A JSON voucher with these members after its serial number. */
    static VoucherData readVoucher(String members) {
        return VoucherData.decode(
                json("{'ietf-voucher:voucher':{'serial-number':'A1'," + members + "}}"), Encoding.JSON);
    }

    /** A CBOR voucher with one more member, given in hexadecimal, after its serial number. */
    static VoucherData readCborVoucher(String member) {
        return VoucherData.decode(Bytes.fromHex("a1190993a20b624131" + member), Encoding.CBOR);
    }
}
