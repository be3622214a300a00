package org.vouchsafe.voucher.message;

import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** Reads the numbers in RFC 8995 messages. They may be strings, because the RFC's own examples quote them. */
final class Counts {
    private Counts() {}

    static long read(Item item, String name) {
        long count = item instanceof Item.Text text && text.value().matches("\\d{1,18}")
                ? Long.parseLong(text.value())
                : item.asLong(name);
        if (count < 0) {
            throw new MalformedException(name + " is negative");
        }
        return count;
    }

    static long readOrZero(Item.Members members, String name) {
        return members.get(name).map(item -> read(item, name)).orElse(0L);
    }
}
