package org.vouchsafe.registrar.manufacturer;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.MasaUri;

/** A device whose IDevID has validated. Only {@link Manufacturers} makes one. */
public final class Identity {
    private final Manufacturer manufacturer;
    private final VerifiedPath path;
    private final String serial;

    Identity(Manufacturer manufacturer, VerifiedPath path, String serial) {
        this.manufacturer = manufacturer;
        this.path = path;
        this.serial = serial;
    }

    public Manufacturer manufacturer() {
        return manufacturer;
    }

    public Cert idevid() {
        return path.leaf();
    }

    /** The IDevID and the CAs between it and the manufacturer's anchor. */
    public List<Cert> chain() {
        return path.certificates().subList(0, path.certificates().size() - 1);
    }

    VerifiedPath path() {
        return path;
    }

    public String serial() {
        return serial;
    }

    /** What a request, a voucher or a list may call it: its serial number, and that one's label. */
    public List<String> names() {
        return manufacturer.serialRule().namesOf(serial);
    }

    /** Identifies the key of the IDevID's CA. With the serial number it names the device. */
    public Bytes issuer() {
        return path.issuer().key().keyId();
    }

    /** The URL in the IDevID is believed only now that the manufacturer is known to have written it. */
    public MasaUri masaUrl() {
        return manufacturer
                .masaUrl()
                .or(() -> idevid().masaUri().map(MasaUri::parse))
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.FORBIDDEN,
                        "the IDevID has no MASA URL extension, and the manufacturer " + manufacturer.name() + " has no masa-url setting"));
    }

    @Override
    public String toString() {
        return SafeText.quoted(serial);
    }
}
