package org.vouchsafe.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;

/** Prints API responses as readable text, or unchanged with {@code --json}. */
public record Printer(PrintWriter out, PrintWriter err, boolean json) {
    /** Rows are aligned within blocks of this many, so that a long list starts at once and fits in memory. */
    private static final int BLOCK = 1000;

    /** Prints the result of a change: the JSON response, or a sentence that summarizes it. */
    public void result(Item.Members reply, String sentence) {
        out.println(json ? Json.pretty(reply) : SafeText.of(sentence));
    }

    /** Prints a response that is a text file. */
    public void file(ApiClient.Request request) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        request.download(content);
        out.print(content.toString(UTF_8));
    }

    /** Prints a remark to standard error, separately from the result. */
    public void note(String sentence) {
        err.println(SafeText.of(sentence));
    }

    /** Prints the warnings in a response. */
    public void warnings(Item.Members reply) {
        JsonMembers.warnings(reply).forEach(warning -> note("Warning: " + warning));
    }

    /** Prints one object. As text, that is its simple fields, followed by whatever {@code more} prints. */
    public void object(Item.Members reply, Runnable more) {
        if (json) {
            out.println(Json.pretty(reply));
            return;
        }
        Map<Item, Item> simple = new LinkedHashMap<>(reply.map());
        simple.values()
                .removeIf(value -> value instanceof Item.Members
                        || (value instanceof Item.Array list
                                && list.items().stream().anyMatch(Item.Members.class::isInstance)));
        Table.ofFields("", new Item.Members(simple)).print(out);
        more.run();
    }

    /** A titled table below an {@link #object}. */
    public void section(String title, List<Item.Members> rows, String... columns) {
        if (!rows.isEmpty()) {
            out.println();
            out.println(title + ":");
            table("  ", rows.iterator(), true, columns);
        }
    }

    /**
     * A JSON array, or a table of these columns.
     *
     * @param ifEmpty the message to print if there are no rows
     */
    public void list(Stream<Item.Members> rows, String ifEmpty, String... columns) {
        Iterator<Item.Members> each = rows.iterator();
        if (json) {
            out.print("[");
            while (each.hasNext()) {
                out.print("\n" + Json.pretty(each.next()).indent(2).stripTrailing() + (each.hasNext() ? "," : "\n"));
            }
            out.println("]");
        } else if (!each.hasNext()) {
            note(ifEmpty);
        } else {
            for (boolean first = true; each.hasNext() && !out.checkError(); first = false) {
                table("", each, first, columns);
            }
        }
    }

    private void table(String indent, Iterator<Item.Members> rows, boolean headed, String... columns) {
        Table table = new Table(indent);
        if (headed) {
            table.row(Stream.of(columns)
                    .map(name -> name.toUpperCase(Locale.ROOT))
                    .toArray(String[]::new));
        }
        for (int count = 0; count < BLOCK && rows.hasNext(); count++) {
            Item.Members row = rows.next();
            table.row(Stream.of(columns)
                    .map(name -> Table.cell(row.require(name)))
                    .toArray(String[]::new));
        }
        table.print(out);
    }
}
