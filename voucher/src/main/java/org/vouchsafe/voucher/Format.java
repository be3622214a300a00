package org.vouchsafe.voucher;

import static java.util.stream.Collectors.joining;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.envelope.Envelope;
import org.vouchsafe.crypto.envelope.Jws;

/** The three signature formats of vouchers and voucher requests. */
public enum Format {
    CMS(Encoding.JSON, ".vcj", "application/voucher-cms+json"),
    JWS(Encoding.JSON, ".vjj", "application/voucher-jws+json"),
    COSE(Encoding.CBOR, ".vch", "application/voucher+cose");

    /** The COSE media type of earlier drafts, which is the only one that some peers recognize. */
    public static final String OLD_COSE_MEDIA_TYPE = "application/voucher-cose+cbor";

    static final String JSON_VOUCHER_OID = "1.2.840.113549.1.9.16.1.40";
    static final String JWS_TYPE = "voucher-jws+json";
    /** The examples of RFC 8995 have this type. */
    private static final String DATA_OID = "1.2.840.113549.1.7.1";

    private final Encoding encoding;
    private final String fileExtension;
    private final String mediaType;

    Format(Encoding encoding, String fileExtension, String mediaType) {
        this.encoding = encoding;
        this.fileExtension = fileExtension;
        this.mediaType = mediaType;
    }

    /** The format for a Content-Type header, ignoring case and parameters. */
    public static Optional<Format> ofMediaType(String contentType) {
        String bare = contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        return bare.equals(OLD_COSE_MEDIA_TYPE)
                ? Optional.of(COSE)
                : Stream.of(values())
                        .filter(each -> each.mediaType.equals(bare))
                        .findFirst();
    }

    /** The media types of all formats, separated by commas. */
    public static String mediaTypes() {
        return Stream.of(values()).map(Format::mediaType).collect(joining(", "));
    }

    /** Detects the format from the first bytes, without validating the rest. */
    public static Optional<Format> detect(Bytes encoded) {
        if (encoded.length() == 0) {
            return Optional.empty();
        }
        return switch (encoded.at(0)) {
            case 0x30 -> Optional.of(CMS);
            case 0xd2, 0xd8, 0x84, 0x9f -> Optional.of(COSE);
            case '{', ' ', '\t', '\r', '\n' -> Optional.of(JWS);
            default -> Jws.isCompact(encoded) ? Optional.of(JWS) : Optional.empty();
        };
    }

    public Encoding encoding() {
        return encoding;
    }

    /** The file extension, including the dot. */
    public String fileExtension() {
        return fileExtension;
    }

    public String mediaType() {
        return mediaType;
    }

    /** The name in lower case, as used in settings and reports. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Parses a signed message, and refuses it if its declared content type is not that of a voucher. */
    Envelope open(Bytes encoded) {
        Envelope envelope = switch (this) {
            case CMS -> Cms.open(encoded);
            case JWS -> Jws.open(encoded);
            case COSE -> Cose.open(encoded);
        };
        Set<String> allowed = this == CMS ? Set.of(JSON_VOUCHER_OID, DATA_OID) : Set.of(JWS_TYPE, mediaType);
        envelope.contentType()
                .filter(type -> !allowed.contains(type.toLowerCase(Locale.ROOT)))
                .ifPresent(type -> {
                    throw new MalformedException((this == CMS ? "eContentType" : "typ") + " is " + SafeText.quoted(type)
                            + ", not " + (this == CMS ? JSON_VOUCHER_OID : JWS_TYPE));
                });
        return envelope;
    }
}
