package org.vouchsafe.server.json;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Parses a response such as {@code {"results": [{...}, {...}]}} as it is written to this stream, and passes on each
 * object in the list. Only one object is in memory at a time, however long the response is.
 */
public final class JsonListReader extends OutputStream {
    private static final int IN_LIST = 2;

    private final Consumer<Item.Members> each;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private int depth;
    private boolean inText;
    private boolean escaped;
    private boolean ended;

    public JsonListReader(Consumer<Item.Members> each) {
        this.each = each;
    }

    @Override
    public void write(int octet) {
        write(new byte[] {(byte) octet}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        int start = offset;
        for (int at = offset; at < offset + length; at++) {
            int before = depth;
            follow(bytes[at]);
            if (before == IN_LIST && depth > IN_LIST) {
                start = at;
            } else if (before > IN_LIST && depth == IN_LIST) {
                pending.write(bytes, start, at + 1 - start);
                Bytes whole = Bytes.of(pending.toByteArray());
                pending.reset();
                each.accept(Json.read(whole).asMembers("an element of the list"));
            }
        }
        if (depth > IN_LIST) {
            pending.write(bytes, start, offset + length - start);
        }
    }

    /** Throws a {@link MalformedException} unless the response is complete. */
    public void requireWhole() {
        if (!ended) {
            throw new MalformedException("the response is truncated");
        }
    }

    private void follow(byte next) {
        if (escaped) {
            escaped = false;
        } else if (inText) {
            escaped = next == '\\';
            inText = next != '"';
        } else if (next == '"') {
            inText = true;
        } else if (next == '{' || next == '[') {
            depth++;
        } else if (next == '}' || next == ']') {
            ended = --depth == 0;
        }
    }
}
