package org.vouchsafe.cli.shell;

import static java.util.stream.Collectors.joining;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;

/** Prints rows in aligned columns. The text may be untrusted, so control characters are escaped. */
public final class Table {
    private final String indent;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String indent) {
        this.indent = indent;
    }

    /** A row for each field that has a value. */
    public static Table ofFields(String indent, Item.Members fields) {
        Table table = new Table(indent);
        fields.map().forEach((name, value) -> {
            if (!cell(value).equals("-")) {
                table.row(cell(name), cell(value));
            }
        });
        return table;
    }

    /** A JSON value as a person would write it. */
    public static String cell(Item value) {
        if (value instanceof Item.Array list) {
            return list.items().isEmpty()
                    ? "-"
                    : list.items().stream().map(Table::cell).collect(joining(", "));
        } else if (value instanceof Item.Bool flag) {
            return flag.value() ? "yes" : "no";
        }
        return value instanceof Item.Null
                ? "-"
                : value instanceof Item.Text text
                        ? text.value()
                        : Json.write(value).text();
    }

    public Table row(String... cells) {
        rows.add(Stream.of(cells).map(SafeText::of).toList());
        return this;
    }

    public void print(PrintWriter out) {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        rows.forEach(row -> IntStream.range(0, row.size())
                .forEach(i -> widths[i] = Math.max(widths[i], row.get(i).length())));
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder(indent);
            for (int i = 0; i < row.size(); i++) {
                line.append(row.get(i))
                        .append(
                                i + 1 < row.size()
                                        ? " ".repeat(widths[i] - row.get(i).length() + 2)
                                        : "");
            }
            out.append(line).append('\n');
        }
        out.flush();
    }
}
