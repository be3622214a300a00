package org.vouchsafe.masa.inventory;

import java.util.Map;
import org.vouchsafe.crypto.data.Item;

/** A release took 6M as six minutes, and stored it as typed. That is refused as input, but a store has to open. */
final class StoredSpans {
    private StoredSpans() {}

    static Item.Members inMinutes(Item.Members settings) {
        Item.Members mended = settings;
        for (Map.Entry<Item, Item> setting : settings.map().entrySet()) {
            if (setting.getValue() instanceof Item.Members section) {
                mended = mended.with(setting.getKey(), inMinutes(section));
            } else if (setting.getValue() instanceof Item.Text text
                    && text.value().matches("\\d+ ?M")
                    && setting.getKey().asText("a name").matches(".*(max-request-age|lifetime|renewable-for)")) {
                mended = mended.with(setting.getKey(), Item.of(text.value().replace('M', 'm')));
            }
        }
        return mended;
    }
}
