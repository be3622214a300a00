package org.vouchsafe.registrar.ca;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The device that a certificate is for, with the values available to a profile's templates.
 *
 * @param names the device's serial number, followed by its label if that differs
 * @param issuer the key identifier of the CA that issued the device's IDevID
 */
public record Holder(String manufacturer, List<String> names, Bytes issuer) {
    String serial() {
        return names.get(0);
    }

    String label() {
        return names.get(names.size() - 1);
    }

    String shortIssuer() {
        return issuer.slice(0, 10).hex();
    }
}
