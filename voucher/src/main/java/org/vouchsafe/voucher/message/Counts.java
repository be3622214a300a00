package org.vouchsafe.voucher.message;

import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** Numbers in RFC 8995's messages, which its own examples put in quotation marks. */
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
