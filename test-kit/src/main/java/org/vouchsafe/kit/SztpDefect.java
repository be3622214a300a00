package org.vouchsafe.kit;

/** The one thing that is wrong with a bootstrap server's onboarding information. Sound firmware refuses all but {@link #NONE}. */
public enum SztpDefect {
    /** The control: signed data that has to be accepted, without which a refusal proves nothing. */
    NONE,
    /** It is not signed, though the device cannot trust the server. */
    UNSIGNED,
    /** An unsigned redirect names the server's own TLS anchor, and unsigned onboarding information follows. */
    ANCHOR_IN_UNSIGNED_REDIRECT,
    /** It is signed, and comes with no voucher. */
    NO_VOUCHER,
    WRONG_SERIAL,
    WRONG_IDEVID_ISSUER,
    /** The voucher has a nonce that the device did not send. */
    WRONG_NONCE,
    /** The voucher is signed under a look-alike of the MASA's CA. */
    WRONG_VOUCHER_SIGNER,
    /** The voucher carries the MASA's certificate, but another key made its signature. */
    FORGED_VOUCHER,
    /** For a device with a clock: its expires-on was yesterday. */
    EXPIRED_VOUCHER,
    /** For a device with a clock: its created-on is tomorrow. */
    FUTURE_VOUCHER,
    /** The voucher pins a look-alike of the owner's CA. */
    WRONG_PIN,
    /** The data carries the owner certificate, but another key made its signature. */
    FORGED_DATA,
    /** For a device with a clock. */
    EXPIRED_OWNER,
    /** The owner certificate's key usage lacks digitalSignature. */
    OWNER_MAY_NOT_SIGN,
    /** The voucher demands revocation checks, and the CRL that comes along lists the owner certificate. */
    REVOKED_OWNER,
    /** The voucher demands revocation checks, and no CRL is to be had. */
    NO_CRL
}
