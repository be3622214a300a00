package org.vouchsafe.kit;

/** The one thing that is wrong with a bad voucher. Correct firmware refuses all but {@link #NONE}. */
public enum Defect {
    /**
     * The control case: a valid voucher, which must be accepted. Test it too, because firmware that refuses everything
     * would pass the other cases.
     */
    NONE,
    WRONG_NONCE,
    WRONG_SERIAL,
    WRONG_IDEVID_ISSUER,
    /** Signed under a CA that has the same name as the MASA's CA, but a different key. */
    WRONG_SIGNER,
    /** Carries the MASA's certificate, but was signed with another key. */
    FORGED_SIGNATURE,
    /** Pins a certificate that has the registrar's name, but a different key. */
    WRONG_PIN,
    /** Has no nonce, and an expires-on of yesterday. */
    EXPIRED
}
