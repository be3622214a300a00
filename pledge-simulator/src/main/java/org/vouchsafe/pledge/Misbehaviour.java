package org.vouchsafe.pledge;

import java.util.Locale;

/** Ways in which a simulated pledge can misbehave. A registrar must refuse each of them. */
public enum Misbehaviour {
    /** Requests an LDevID without requesting a voucher first. */
    ENROLL_WITHOUT_VOUCHER,
    /** Signs its voucher request with a key other than its IDevID key. */
    FORGED_SIGNATURE,
    /** Requests a voucher for a serial number other than the one in its IDevID. */
    WRONG_SERIAL,
    /** Identifies a different registrar in its request, as would happen if an impostor were relaying it. */
    WRONG_REGISTRAR,
    /** Another device presents this device's correctly signed request. */
    REPLAY,
    /** Uses an expired IDevID from the real manufacturer. This needs a {@link Factory} to issue it. */
    EXPIRED_IDEVID,
    /** Uses an IDevID from a CA that has the same name as the manufacturer's CA, but a different key. */
    FOREIGN_IDEVID;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
