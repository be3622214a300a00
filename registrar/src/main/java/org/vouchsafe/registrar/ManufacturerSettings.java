package org.vouchsafe.registrar;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Manufacturer;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;

/**
 * Reads the manufacturers from the settings. CAs given on the command line, now or at an earlier start, belong to the
 * manufacturer "default".
 */
final class ManufacturerSettings {
    private static final String DEFAULT = "default";

    private ManufacturerSettings() {}

    /**
     * {@code own} is the registrar's credential, used with a MASA unless its manufacturer has its own client
     * credential.
     */
    static Manufacturers read(
            Fields settings,
            Home home,
            ServeOptions options,
            RegistrarOptions more,
            Supplier<Credential> own,
            KeyRing keys) {
        Fields section = settings.section("manufacturers");
        List<Manufacturer> all = new ArrayList<>();
        all.add(Manufacturer.read(
                DEFAULT,
                section.section(DEFAULT).overridden("masa-url", more.masaUrl()),
                own,
                keys,
                Stream.concat(home.anchors("idevid-cas").stream(), options.idevidCas().stream())
                        .toList(),
                Stream.concat(home.anchors("masa-cas").stream(), more.masaCas().stream())
                        .toList()));
        for (String key : section.keys()) {
            if (!key.equals(DEFAULT)) {
                all.add(Manufacturer.read(
                        section.about(key, () -> Values.name(key)),
                        section.section(key),
                        own,
                        keys,
                        List.of(),
                        List.of()));
            }
        }
        return new Manufacturers(
                all, Revocation.ofDevices(settings.section("revocation"), options.clock()), options.clock());
    }
}
