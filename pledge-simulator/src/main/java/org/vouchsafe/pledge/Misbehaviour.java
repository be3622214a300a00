package org.vouchsafe.pledge;

import java.util.Locale;

/** Things that a registrar must not let a pledge get away with. */
public enum Misbehaviour {
    /** Asks for an LDevID and never for a voucher. */
    ENROLL_WITHOUT_VOUCHER,
    /** Signs its request with a key that is not its IDevID's. */
    FORGED_SIGNATURE,
    /** Asks under another serial number than its IDevID's. */
    WRONG_SERIAL,
    /** Names some other registrar, as it would if an impostor were relaying it. */
    WRONG_REGISTRAR,
    /** Another device presents this one's well-signed request. */
    REPLAY,
    /** Has an IDevID of the right manufacturer's that has expired. Only a {@link Factory} can make one. */
    EXPIRED_IDEVID,
    /** Has an IDevID from a look-alike of the manufacturer's CA. */
    FOREIGN_IDEVID;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
