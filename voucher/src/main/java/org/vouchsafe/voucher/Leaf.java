package org.vouchsafe.voucher;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A field of a voucher or voucher request. The constants cover every leaf of the YANG modules ietf-voucher and
 * ietf-voucher-request (revision 2025-12-18), with its type and its SID (the numeric key in CBOR) in each module. This
 * table drives validation and both encodings.
 *
 * @param <T> the Java type of the field's value
 */
public final class Leaf<T> {
    private static final List<Leaf<?>> ALL = new ArrayList<>();
    private static final int NONE = 0;

    // spotless:off
    public static final Leaf<Assertion> ASSERTION =
            leaf(2452, 2502, LeafType.ENUMERATION,     "assertion");
    public static final Leaf<DateTime> CREATED_ON =
            leaf(2453, 2503, LeafType.DATE_TIME,       "created-on");
    public static final Leaf<Boolean> DOMAIN_CERT_REVOCATION_CHECKS =
            leaf(2454, 2504, LeafType.BOOLEAN,         "domain-cert-revocation-checks");
    public static final Leaf<DateTime> EXPIRES_ON =
            leaf(2455, 2505, LeafType.DATE_TIME,       "expires-on");
    public static final Leaf<Bytes> IDEVID_ISSUER =
            leaf(2456, 2506, LeafType.BINARY,          "idevid-issuer");
    public static final Leaf<DateTime> LAST_RENEWAL_DATE =
            leaf(2457, 2507, LeafType.DATE_TIME,       "last-renewal-date");
    public static final Leaf<Nonce> NONCE =
            leaf(2458, 2508, LeafType.NONCE,           "nonce");
    public static final Leaf<Cert> PINNED_DOMAIN_CERT =
            leaf(2459, 2509, LeafType.CERTIFICATE,     "pinned-domain-cert");
    public static final Leaf<VerifyingKey> PINNED_DOMAIN_PUBK =
            leaf(2460, 2518, LeafType.PUBLIC_KEY,      "pinned-domain-pubk");
    public static final Leaf<Bytes> PINNED_DOMAIN_PUBK_SHA256 =
            leaf(2461, 2519, LeafType.SHA256,          "pinned-domain-pubk-sha256");
    public static final Leaf<String> SERIAL_NUMBER =
            leaf(2462, 2514, LeafType.STRING,          "serial-number");
    public static final Leaf<URI> ADDITIONAL_CONFIGURATION_URL =
            leaf(2463, 2520, LeafType.LINK,            "additional-configuration-url");
    public static final Leaf<URI> EST_DOMAIN =
            leaf(2464, 2521, LeafType.LINK,            "est-domain");
    public static final Leaf<Bytes> MANUFACTURER_PROPRIETARY =
            leaf(2465, 2523, LeafType.BINARY_URL_SAFE, "manufacturer-proprietary");
    public static final Leaf<List<String>> EXTENSIONS =
            leaf(2466, 2522, LeafType.NAMES,           "extensions");
    public static final Leaf<Bytes> PRIOR_SIGNED_VOUCHER_REQUEST =
            leaf(NONE, 2510, LeafType.BINARY,          "prior-signed-voucher-request");
    public static final Leaf<Cert> PROXIMITY_REGISTRAR_CERT =
            leaf(NONE, 2511, LeafType.CERTIFICATE,     "proximity-registrar-cert");
    public static final Leaf<Bytes> PROXIMITY_REGISTRAR_PUBK_SHA256 =
            leaf(NONE, 2512, LeafType.SHA256,          "proximity-registrar-pubk-sha256");
    public static final Leaf<VerifyingKey> PROXIMITY_REGISTRAR_PUBK =
            leaf(NONE, 2513, LeafType.PUBLIC_KEY,      "proximity-registrar-pubk");
    public static final Leaf<Cert> AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT =
            leaf(NONE, 2515, LeafType.CERTIFICATE,     "agent-provided-proximity-registrar-cert");
    public static final Leaf<List<Cert>> AGENT_SIGN_CERT =
            leaf(NONE, 2516, LeafType.CERTIFICATES,    "agent-sign-cert");
    public static final Leaf<Bytes> AGENT_SIGNED_DATA =
            leaf(NONE, 2517, LeafType.BINARY,          "agent-signed-data");
    // spotless:on

    private static final List<Leaf<?>> OF_VOUCHER =
            ALL.stream().filter(leaf -> leaf.voucherSid != NONE).toList();
    private static final List<Leaf<?>> OF_REQUEST =
            ALL.stream().filter(leaf -> leaf.requestSid != NONE).toList();

    private final int voucherSid;
    private final int requestSid;
    private final LeafType<T> type;
    private final String name;

    private Leaf(int voucherSid, int requestSid, LeafType<T> type, String name) {
        this.voucherSid = voucherSid;
        this.requestSid = requestSid;
        this.type = type;
        this.name = name;
    }

    /** The fields of a voucher, or of a voucher request. */
    public static List<Leaf<?>> of(Structure structure) {
        return structure == Structure.VOUCHER ? OF_VOUCHER : OF_REQUEST;
    }

    public String name() {
        return name;
    }

    /** The SID of this field in the structure, or empty if the structure does not have this field. */
    public OptionalLong sid(Structure structure) {
        int sid = structure == Structure.VOUCHER ? voucherSid : requestSid;
        return sid == NONE ? OptionalLong.empty() : OptionalLong.of(sid);
    }

    @Override
    public String toString() {
        return name;
    }

    LeafType<T> type() {
        return type;
    }

    private static <T> Leaf<T> leaf(int voucherSid, int requestSid, LeafType<T> type, String name) {
        Leaf<T> leaf = new Leaf<>(voucherSid, requestSid, type, name);
        ALL.add(leaf);
        return leaf;
    }
}
