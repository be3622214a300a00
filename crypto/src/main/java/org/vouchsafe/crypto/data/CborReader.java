package org.vouchsafe.crypto.data;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Jackson presents CBOR as if it were JSON: the key 1 and the key "1" look alike, and some tags are acted on silently.
 * This reader recovers the differences from the head of each item, so that one input has one meaning.
 */
final class CborReader extends ItemReader {
    private static final int UNSIGNED = 0;
    private static final int NEGATIVE = 1;
    private static final int BYTES = 2;
    private static final int TEXT = 3;
    private static final int ARRAY = 4;
    private static final int MAP = 5;
    private static final int TAG = 6;
    private static final int SIMPLE = 7;
    private static final int INDEFINITE = 31;
    private static final int UNDEFINED = 0xf7;
    private static final int BREAK = 0xff;
    /** Big numbers, decimal fractions and string references, which Jackson would resolve. */
    private static final Set<Long> REFUSED_TAGS = Set.of(2L, 3L, 4L, 25L, 256L);

    private final Bytes input;

    CborReader(JsonParser parser, Bytes input) {
        super(parser, "CBOR");
        this.input = input;
    }

    @Override
    Item key() throws IOException {
        List<Long> tags = new ArrayList<>();
        int head = skipTags(tags);
        Item key = switch (majorType(head)) {
            case UNSIGNED -> Item.of(argument(head));
            case NEGATIVE -> Item.of(-1 - argument(head));
            case TEXT -> super.key();
            default -> throw malformed("has a map key that is neither an integer nor text");
        };
        return tagged(tags, key);
    }

    @Override
    Item value(JsonToken token, int depth) throws IOException {
        List<Long> tags = new ArrayList<>();
        int head = skipTags(tags);
        if (majorType(head) == SIMPLE && (token == JsonToken.VALUE_NUMBER_INT || input.at(head) == UNDEFINED)) {
            throw malformed("has a simple value other than true, false and null");
        }
        Item content = super.value(token, depth + tags.size());
        // Jackson silently skips a tag that comes before a break or at the end of the input.
        if (majorType(head) >= ARRAY && info(head) == INDEFINITE && input.at(tokenOffset()) != BREAK) {
            throw malformed("has a tag without content");
        }
        if (depth == 0 && parser.currentLocation().getByteOffset() != input.length()) {
            throw malformed("has more data after its end");
        }
        return tagged(tags, content);
    }

    /** Collects the tags of the current token, and gives the offset of the head that follows them. */
    private int skipTags(List<Long> tags) {
        int head = tokenOffset();
        for (; majorType(head) == TAG; head += 1 + argumentLength(head)) {
            long tag = argument(head);
            if (REFUSED_TAGS.contains(tag) || tag > Integer.MAX_VALUE) {
                throw malformed("uses tag " + tag + ", which is not supported");
            }
            if (tags.size() == Item.MAX_DEPTH) {
                throw malformed("nests deeper than " + Item.MAX_DEPTH + " levels");
            }
            tags.add(tag);
        }
        checkArgument(head);
        return head;
    }

    /**
     * Jackson mistakes a length of 2^32 - 1 for an indefinite length, and reads negative integers that it cannot write.
     */
    private void checkArgument(int head) {
        int type = majorType(head);
        if (type >= BYTES && type <= MAP && info(head) != INDEFINITE && argument(head) > input.length()) {
            throw malformed("declares a length that exceeds the input");
        }
        if (type == NEGATIVE && argumentLength(head) == Long.BYTES && input.at(head + 1) > Byte.MAX_VALUE) {
            throw malformed("has an integer below -2^63");
        }
    }

    private int tokenOffset() {
        return (int) parser.currentTokenLocation().getByteOffset();
    }

    private int info(int head) {
        return input.at(head) & 0x1f;
    }

    private int majorType(int head) {
        return input.at(head) >> 5;
    }

    private int argumentLength(int head) {
        int info = info(head);
        return info < 24 ? 0 : 1 << (info - 24);
    }

    private long argument(int head) {
        int length = argumentLength(head);
        long value = length == 0 ? info(head) : 0;
        for (int i = 1; i <= length; i++) {
            value = (value << 8) | input.at(head + i);
        }
        if (value < 0) {
            throw malformed("has a key, tag or length that is too large");
        }
        return value;
    }

    private static Item tagged(List<Long> tags, Item content) {
        Item item = content;
        for (int i = tags.size() - 1; i >= 0; i--) {
            item = new Item.Tagged(tags.get(i), item);
        }
        return item;
    }
}
