package org.vouchsafe.kit;

/** The one thing that is wrong with a bad voucher. Sound firmware refuses all but {@link #NONE}. */
public enum Defect {
    /** The control: a voucher that has to be accepted, without which a refusal proves nothing. */
    NONE,
    WRONG_NONCE,
    WRONG_SERIAL,
    WRONG_IDEVID_ISSUER,
    /** Signed under a look-alike of the MASA's CA. */
    WRONG_SIGNER,
    /** Carries the MASA's certificate, but another key made the signature. */
    FORGED_SIGNATURE,
    /** Pins a look-alike of the registrar. */
    WRONG_PIN,
    /** Has no nonce, and an expires-on of yesterday. */
    EXPIRED
}
