package org.vouchsafe.pledge;

import java.time.InstantSource;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.MasaUri;

/** Gives devices their IEEE 802.1AR identities, under a manufacturer's CA. */
public final class Factory {
    private final Credential ca;
    private final InstantSource clock;

    public Factory(Credential ca, InstantSource clock) {
        if (!ca.certificate().isCa()) {
            throw new MalformedException(ca.certificate() + " is not a CA certificate, so it cannot issue IDevIDs");
        }
        this.ca = ca;
        this.clock = clock;
    }

    /** A manufacturer with a new CA. */
    public static Factory named(String name, InstantSource clock) {
        return new Factory(new CertBuilder(Name.of(name), clock.instant()).ca().selfSigned(KeyType.P256), clock);
    }

    public Credential ca() {
        return ca;
    }

    /** An identity with a new key. */
    public Credential mint(String serial, KeyType type, Optional<MasaUri> masa) {
        return idevid(serial, masa).issuedBy(ca, type);
    }

    /** An identity for a key that stays in the device. */
    public Cert certify(String serial, VerifyingKey key, Optional<MasaUri> masa) {
        return idevid(serial, masa).certify(key, ca);
    }

    /** Like the device, the certificate never expires (802.1AR section 8.5). */
    CertBuilder idevid(String serial, Optional<MasaUri> masa) {
        CertBuilder builder = new CertBuilder(Name.of("Device").withSerialNumber(serial), clock.instant());
        masa.ifPresent(uri -> builder.masaUri(uri.shortest()));
        return builder;
    }
}
