package org.vouchsafe.server.json;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Takes a reply such as {@code {"results": [{...}, {...}]}} as it is written, and hands on each object of the list.
 * Only one is in memory at a time, however long the reply.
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
                each.accept(Json.read(whole).asMembers("a member of the list"));
            }
        }
        if (depth > IN_LIST) {
            pending.write(bytes, start, offset + length - start);
        }
    }

    /** Throws a {@link MalformedException} unless the reply has come to its end. */
    public void requireWhole() {
        if (!ended) {
            throw new MalformedException("the reply is cut short");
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
