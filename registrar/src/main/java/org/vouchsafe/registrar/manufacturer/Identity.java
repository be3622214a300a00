package org.vouchsafe.registrar.manufacturer;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.MasaUri;

/** A device whose IDevID has been validated. Only {@link Manufacturers} creates instances. */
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

    /** The IDevID and the intermediate CAs up to, but not including, the manufacturer's trust anchor. */
    public List<Cert> chain() {
        return path.certificates().subList(0, path.certificates().size() - 1);
    }

    VerifiedPath path() {
        return path;
    }

    public String serial() {
        return serial;
    }

    /**
     * The names by which a request, a voucher or the allowlist may refer to the device: its full serial number, and the
     * label that the manufacturer's serial number pattern extracts from it.
     */
    public List<String> names() {
        return manufacturer.serialRule().namesOf(serial);
    }

    /** The key identifier of the IDevID's CA. Together with the serial number, it identifies the device. */
    public Bytes issuer() {
        return path.issuer().key().keyId();
    }

    /** The MASA's URL. The URL in the IDevID can be trusted here because the IDevID has been validated. */
    public MasaUri masaUrl() {
        return manufacturer
                .masaUrl()
                .or(() -> idevid().masaUri().map(MasaUri::parse))
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.FORBIDDEN,
                        "the IDevID has no MASA URL extension, and the manufacturer " + manufacturer.name()
                                + " has no masa-url setting"));
    }

    @Override
    public String toString() {
        return SafeText.quoted(serial);
    }
}
