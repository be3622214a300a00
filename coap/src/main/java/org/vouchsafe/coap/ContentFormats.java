package org.vouchsafe.coap;

import java.util.Set;

/** CoAP's numbers for the media types of cBRSKI and EST-coaps (RFC 9148 section 8.1). */
public final class ContentFormats {
    public static final int TEXT = 0;
    public static final int LINKS = 40;
    public static final int JSON = 50;
    public static final int CBOR = 60;
    public static final int MULTIPART = 62;
    public static final int CERTS_ONLY = 281;
    public static final int CSR_ATTRIBUTES = 285;
    public static final int PKCS10 = 286;
    public static final int CERTIFICATE = 287;
    public static final int VOUCHER = 836;
    /** Includes the numbers that pledges used before 836 was assigned: COSE_Sign1, and an experimental number. */
    public static final Set<Integer> VOUCHERS = Set.of(VOUCHER, 18, 65_502);

    private ContentFormats() {}
}
