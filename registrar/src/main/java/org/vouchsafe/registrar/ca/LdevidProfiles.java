package org.vouchsafe.registrar.ca;

import java.util.HashMap;
import java.util.Map;
import org.vouchsafe.server.settings.Fields;

/** The top-level {@code ldevid} section of the settings, and each manufacturer's {@code ldevid} section. */
public final class LdevidProfiles {
    private final LdevidProfile common;
    private final Map<String, LdevidProfile> byManufacturer = new HashMap<>();

    public LdevidProfiles(Fields settings) {
        Fields shared = settings.section("ldevid");
        common = new LdevidProfile(shared, shared);
        Fields manufacturers = settings.section("manufacturers");
        for (String name : manufacturers.keys()) {
            byManufacturer.put(
                    name, new LdevidProfile(manufacturers.section(name).section("ldevid"), shared));
        }
    }

    /** The profile for a client whose manufacturer is not known. */
    public LdevidProfile common() {
        return common;
    }

    public LdevidProfile of(String manufacturer) {
        return byManufacturer.getOrDefault(manufacturer, common);
    }
}
