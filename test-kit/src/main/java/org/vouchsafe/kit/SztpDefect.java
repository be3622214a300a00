package org.vouchsafe.kit;

/**
 * The one thing that is wrong with a bootstrap server's onboarding information. Correct firmware refuses all but {@link
 * #NONE}.
 */
public enum SztpDefect {
    /**
     * The control case: valid signed data, which must be accepted. Test it too, because firmware that refuses
     * everything would pass the other cases.
     */
    NONE,
    /** The data is not signed, although the device cannot trust the server. */
    UNSIGNED,
    /**
     * An unsigned redirect supplies the trust anchor for the server's own TLS certificate, and unsigned onboarding
     * information follows.
     */
    ANCHOR_IN_UNSIGNED_REDIRECT,
    /** The data is signed, but comes without a voucher. */
    NO_VOUCHER,
    WRONG_SERIAL,
    WRONG_IDEVID_ISSUER,
    /** The voucher has a nonce that the device did not send. */
    WRONG_NONCE,
    /** The voucher is signed under a CA that has the same name as the MASA's CA, but a different key. */
    WRONG_VOUCHER_SIGNER,
    /** The voucher carries the MASA's certificate, but was signed with another key. */
    FORGED_VOUCHER,
    /** For a device with a clock: the voucher's expires-on was yesterday. */
    EXPIRED_VOUCHER,
    /** For a device with a clock: the voucher's created-on is tomorrow. */
    FUTURE_VOUCHER,
    /** The voucher pins a CA that has the same name as the owner's CA, but a different key. */
    WRONG_PIN,
    /** The data carries the owner certificate, but was signed with another key. */
    FORGED_DATA,
    /** For a device with a clock: the owner certificate has expired. */
    EXPIRED_OWNER,
    /** The owner certificate's key usage lacks digitalSignature. */
    OWNER_MAY_NOT_SIGN,
    /** The voucher requires revocation checks, and the included CRL lists the owner certificate. */
    REVOKED_OWNER,
    /** The voucher requires revocation checks, and no CRL is available. */
    NO_CRL
}
