package org.vouchsafe.cmp;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DERGeneralizedTime;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.cmp.InfoTypeAndValue;
import org.bouncycastle.asn1.cmp.PKIHeader;
import org.bouncycastle.asn1.cmp.PKIHeaderBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * PKIHeader (RFC 9810 section 5.1.1), without the fields that are derived from the signer. An absent identifier or
 * nonce is represented as empty.
 *
 * @param info the values of generalInfo in DER, by their object identifiers
 */
public record Header(
        int version,
        Name recipient,
        Optional<Instant> time,
        Bytes transactionId,
        Bytes senderNonce,
        Bytes recipientNonce,
        Map<String, Bytes> info) {
    /** The NULL-DN, for a party whose name is not known. */
    public static final Name NOBODY = Name.parse(Bytes.fromHex("3000"));

    static final int NONCE_BYTES = 16;
    static final int MAX_ID_BYTES = 128;

    private static final String IMPLICIT_CONFIRM = "1.3.6.1.5.5.7.4.13";
    private static final String CONFIRM_WAIT_TIME = "1.3.6.1.5.5.7.4.14";
    private static final String ORIGINAL_MESSAGE = "1.3.6.1.5.5.7.4.15";
    private static final Bytes NULL = Der.write(DERNull.INSTANCE);
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMddHHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    public Header {
        info = Map.copyOf(info);
    }

    /** For the first message of a new transaction. */
    public static Header opening(Name recipient, Optional<Instant> time) {
        return new Header(
                2, recipient, time, Bytes.random(NONCE_BYTES), Bytes.random(NONCE_BYTES), Bytes.EMPTY, Map.of());
    }

    /** The header for the next message in a transaction, with the closest protocol version that we support. */
    public static Header answering(Message previous, Optional<Instant> time) {
        Header last = previous.header();
        return new Header(
                Math.max(2, Math.min(3, last.version)),
                previous.sender(),
                time,
                last.transactionId,
                Bytes.random(NONCE_BYTES),
                last.senderNonce,
                Map.of());
    }

    /** In a request, asks to skip the certConf. In a response, grants that. */
    public boolean hasImplicitConfirm() {
        return info.containsKey(IMPLICIT_CONFIRM);
    }

    public Header withImplicitConfirm() {
        return with(IMPLICIT_CONFIRM, NULL);
    }

    /** Adds the deadline for the certConf. */
    public Header withConfirmWaitTime(Instant end) {
        return with(CONFIRM_WAIT_TIME, Der.write(generalized(end)));
    }

    /** Adds the complete original request, with its protection, on which an RA is acting (RFC 9810 section 5.1.1.3). */
    public Header withOriginal(Message original) {
        return with(ORIGINAL_MESSAGE, Tlv.join(Tlv.SEQUENCE, List.of(original.encoded())));
    }

    /**
     * The request that an RA has acted on.
     *
     * @throws MalformedException if it cannot be read
     */
    public Optional<Message> original() {
        return Optional.ofNullable(info.get(ORIGINAL_MESSAGE))
                .map(messages -> Message.parse(
                        Tlv.of(messages).children(Tlv.SEQUENCE, 1, 1).get(0).encoded()));
    }

    /**
     * Runs the checks that apply to every message, regardless of the transaction's state.
     *
     * @throws CmpException at the first that fails
     */
    public void check() {
        if (version != 2 && version != 3) {
            throw new CmpException(Failure.UNSUPPORTED_VERSION, "pvno has to be 2 or 3");
        }
        if (transactionId.length() == 0 || transactionId.length() > MAX_ID_BYTES) {
            throw new CmpException(
                    Failure.BAD_DATA_FORMAT, "transactionID has to have 1 to " + MAX_ID_BYTES + " octets");
        }
        if (senderNonce.length() < NONCE_BYTES || senderNonce.length() > MAX_ID_BYTES) {
            throw new CmpException(
                    Failure.BAD_SENDER_NONCE,
                    "senderNonce has to have " + NONCE_BYTES + " to " + MAX_ID_BYTES + " octets");
        }
    }

    static Header of(PKIHeader header) {
        Map<String, Bytes> info = new HashMap<>();
        for (InfoTypeAndValue each :
                header.getGeneralInfo() == null ? new InfoTypeAndValue[0] : header.getGeneralInfo()) {
            info.put(each.getInfoType().getId(), each.getInfoValue() == null ? NULL : Der.write(each.getInfoValue()));
        }
        return new Header(
                header.getPvno().intValueExact(),
                Structures.name(header.getRecipient()),
                Optional.ofNullable(header.getMessageTime()).map(Header::instant),
                Structures.octets(header.getTransactionID()),
                Structures.octets(header.getSenderNonce()),
                Structures.octets(header.getRecipNonce()),
                info);
    }

    PKIHeader structure(Credential signer) {
        PKIHeaderBuilder header = new PKIHeaderBuilder(
                        version, Structures.general(signer.certificate().subject()), Structures.general(recipient))
                .setProtectionAlg(signer.key().algorithmIdentifier());
        signer.certificate().subjectKeyId().ifPresent(id -> header.setSenderKID(id.toArray()));
        time.ifPresent(now -> header.setMessageTime(generalized(now)));
        present(transactionId).ifPresent(header::setTransactionID);
        present(senderNonce).ifPresent(header::setSenderNonce);
        present(recipientNonce).ifPresent(header::setRecipNonce);
        if (!info.isEmpty()) {
            header.setGeneralInfo(new TreeMap<>(info)
                    .entrySet().stream()
                            .map(each -> new InfoTypeAndValue(
                                    new ASN1ObjectIdentifier(each.getKey()), Structures.value(each.getValue())))
                            .toArray(InfoTypeAndValue[]::new));
        }
        return header.build();
    }

    private Header with(String type, Bytes value) {
        Map<String, Bytes> more = new HashMap<>(info);
        more.put(type, value);
        return new Header(version, recipient, time, transactionId, senderNonce, recipientNonce, more);
    }

    private static Optional<ASN1OctetString> present(Bytes value) {
        return value.length() == 0 ? Optional.empty() : Optional.of(new DEROctetString(value.toArray()));
    }

    private static ASN1GeneralizedTime generalized(Instant time) {
        return new DERGeneralizedTime(TIME.format(time));
    }

    private static Instant instant(ASN1GeneralizedTime time) {
        try {
            return time.getDate().toInstant();
        } catch (java.text.ParseException e) {
            throw new MalformedException("messageTime is not a valid time", e);
        }
    }
}
