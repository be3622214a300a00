package org.vouchsafe.masa.groups;

import org.vouchsafe.crypto.data.SafeText;

/**
 * How OVGS names a device.
 *
 * @param ien the IANA enterprise number of its product, in decimal
 */
public record Component(String ien, String serial) {
    @Override
    public String toString() {
        return "component " + SafeText.quoted(serial);
    }
}
