package org.vouchsafe.masa.inventory;

import java.util.Map;
import org.vouchsafe.crypto.data.Item;

/**
 * An earlier release read the duration 6M as six minutes, and stored it as typed. It is now refused as input, but an
 * existing database must still open.
 */
final class StoredSpans {
    private StoredSpans() {}

    static Item.Members inMinutes(Item.Members settings) {
        Item.Members repaired = settings;
        for (Map.Entry<Item, Item> setting : settings.map().entrySet()) {
            if (setting.getValue() instanceof Item.Members section) {
                repaired = repaired.with(setting.getKey(), inMinutes(section));
            } else if (setting.getValue() instanceof Item.Text text
                    && text.value().matches("\\d+ ?M")
                    && setting.getKey().asText("a name").matches(".*(max-request-age|lifetime|renewable-for)")) {
                repaired = repaired.with(setting.getKey(), Item.of(text.value().replace('M', 'm')));
            }
        }
        return repaired;
    }
}
