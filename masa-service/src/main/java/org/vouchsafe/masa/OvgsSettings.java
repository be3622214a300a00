package org.vouchsafe.masa;

import java.util.Optional;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.server.http.RateLimit;
import org.vouchsafe.server.settings.Fields;

/**
 * The {@code ovgs} section of the settings.
 *
 * @param host empty for that of the MASA's own listener
 * @param ien the IANA enterprise number of each product that has none of its own
 * @param admitsStaff whether the manufacturer's own tokens are accepted
 * @param rate for each org, and for all staff together
 */
public record OvgsSettings(Optional<String> host, int port, long ien, boolean admitsStaff, RateLimit rate) {
    /** From the top of the settings. Empty if OVGS is off. */
    static Optional<OvgsSettings> read(Fields settings) {
        Fields section = settings.section("ovgs");
        if (section.keys().isEmpty()) {
            return Optional.empty();
        }
        // If staff have a private listener, their tokens by default do not work on the OVGS listener, which customers
        // can reach.
        Fields admin = settings.section("admin-listen");
        return Optional.of(new OvgsSettings(
                section.text("host"),
                section.required("port", text -> (int) Values.number(text, 0, 65_535)),
                section.required("ien", Product.Ovgs::parseIen),
                section.flag("staff", !admin.has("host") && !admin.has("port")),
                new RateLimit(
                        section.number("requests-per-second", 1, 1_000_000, 100),
                        section.number("burst", 1, 10_000_000, 2000),
                        System::nanoTime)));
    }
}
