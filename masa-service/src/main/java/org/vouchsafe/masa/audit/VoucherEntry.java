package org.vouchsafe.masa.audit;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;

/**
 * What the log keeps about a voucher, beside its bytes.
 *
 * @param tenure the device's tenure at issuance; the voucher cannot be renewed once that changes
 * @param nonce as the voucher spells it
 */
public record VoucherEntry(
        Instant issuedAt,
        DeviceId device,
        Optional<Bytes> idevidIssuer,
        Optional<String> owner,
        long tenure,
        Assertion assertion,
        Format format,
        Optional<String> nonce,
        Optional<Instant> expiresOn,
        Domain domain,
        Requester requester) {
    static final String COLUMNS =
            "issued_at, serial, product, issuer, idevid_issuer, owner, tenure, assertion, format, "
                    + "nonce, expires_on, domain_id, pinned_key, top_key, requester, requester_key, order_key";

    /** In SQL, that a row is not {@linkplain Domain#isOutsideAnchors outside the anchors}. */
    static final String NOT_OUTSIDE_ANCHORS = "OCTET_LENGTH(top_key) > 0";

    /**
     * Whom the voucher pins. Keys are fingerprints.
     *
     * @param id the domainID, which is for display: rights go by key
     * @param topKey the key at the top of the domain's verified path. For an owner this is the trust anchor's key, or
     *     empty if the pin chains to no trust anchor
     */
    public record Domain(Bytes id, Bytes pinnedKey, Bytes topKey) {
        /**
         * Whether the pin was authorized only by an OVGS role, and chains to no trust anchor. Such a voucher is logged,
         * but gives its domain nothing more: it is not renewed, gives no access to the audit log, and never replaces
         * the owner's own voucher.
         */
        public boolean isOutsideAnchors() {
            return topKey.equals(Bytes.EMPTY);
        }
    }

    /**
     * Who asked: a registrar, with its key's fingerprint, or the holder of a token.
     *
     * @param orderKey recognizes a repeat of the same order
     */
    public record Requester(String name, Optional<Bytes> key, Optional<Bytes> orderKey) {}

    static VoucherEntry read(Row row) {
        return new VoucherEntry(
                row.time("issued_at"),
                DeviceId.read(row),
                row.optionalBytes("idevid_issuer"),
                row.optionalText("owner"),
                row.number("tenure"),
                row.constant("assertion", Assertion.class),
                row.constant("format", Format.class),
                row.optionalText("nonce"),
                row.optionalTime("expires_on"),
                new Domain(row.bytes("domain_id"), row.bytes("pinned_key"), row.bytes("top_key")),
                new Requester(
                        row.text("requester"), row.optionalBytes("requester_key"), row.optionalBytes("order_key")));
    }

    /** In the order of {@link #COLUMNS}. */
    List<Object> values() {
        return List.of(
                issuedAt,
                device.serial(),
                device.product(),
                device.issuer(),
                idevidIssuer,
                owner,
                tenure,
                assertion,
                format,
                nonce,
                expiresOn,
                domain.id,
                domain.pinnedKey,
                domain.topKey,
                requester.name,
                requester.key,
                requester.orderKey);
    }
}
