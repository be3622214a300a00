package org.vouchsafe.server.console;

import com.samskivert.mustache.BasicCollector;
import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import java.io.StringReader;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * Fills Mustache templates from the API's JSON. Every value is escaped for HTML. A text value also has these derived
 * forms: {@code _url} for a query, {@code _time}, {@code _words}, {@code _short}, {@code _prose}, {@code _count} and
 * the test {@code _is-VALUE}. An unknown name is an error, so that a misspelling does not silently leave a gap. A name
 * that may be absent is written with a question mark, as in {@code typed.owner?}.
 */
final class Templates {
    private static final int SHORT = 16;

    private final Map<String, Template> compiled = new ConcurrentHashMap<>();

    /** Puts the template {@code console/NAME.html} inside the layout. */
    Bytes render(String name, Item.Members values) {
        return Bytes.utf8(fill(
                compiled.computeIfAbsent(name, absent -> compiler(name).compile(source("layout"))), values));
    }

    static String fill(Template template, Item.Members values) {
        return template.execute(contextOf(values));
    }

    static Mustache.Compiler compiler(String content) {
        return Mustache.compiler()
                .strictSections(true)
                .emptyStringIsFalse(true)
                .withCollector(new NoReflection())
                .withLoader(part -> new StringReader(source(part.equals("content") ? content : part)));
    }

    private static String source(String name) {
        return Folders.resource(Templates.class, "/console/" + name + ".html").text();
    }

    private static Object contextOf(Item item) {
        if (item instanceof Item.Members members) {
            return (Mustache.CustomContext) name -> memberOf(members, name);
        } else if (item instanceof Item.Array) {
            return new Elements(
                    item.asArray("a list").stream().map(Templates::contextOf).toList());
        } else if (item instanceof Item.Text text) {
            return new Text(text.value());
        } else if (item instanceof Item.Bool flag) {
            return flag.value();
        }
        return item instanceof Item.Null
                ? Text.EMPTY
                : new Text(Json.write(item).text());
    }

    /** Returning null makes Mustache try the enclosing object, and then the parts of a dotted name. */
    private static @Nullable Object memberOf(Item.Members members, String name) {
        if (name.endsWith("?") && !name.contains(".")) {
            return members.get(name.substring(0, name.length() - 1))
                    .map(Templates::contextOf)
                    .orElse(Text.EMPTY);
        }
        return members.get(name).map(Templates::contextOf).orElse(null);
    }

    /** A list. The name {@code 0} asks whether it has a first element, {@code 1} a second. */
    private record Elements(List<Object> all) implements Mustache.CustomContext, Iterable<Object> {
        @Override
        public @Nullable Object get(String index) {
            return index.matches("[0-9]") ? Integer.parseInt(index) < all.size() : null;
        }

        @Override
        public Iterator<Object> iterator() {
            return all.iterator();
        }
    }

    private record Text(String value) implements Mustache.CustomContext {
        static final Text EMPTY = new Text("");

        @Override
        public @Nullable Object get(String form) {
            return switch (form) {
                case "_url" -> ApiClient.encode(value);
                case "_time" ->
                    value.startsWith("9999-")
                            ? "never"
                            : value.replace('T', ' ').replaceFirst(":\\d\\dZ$", " UTC");
                case "_prose" -> prose();
                case "_words" -> value.replace('-', ' ');
                case "_short" -> value.length() > SHORT ? value.substring(0, SHORT) + "…" : value;
                case "_count" -> String.format(Locale.ROOT, "%,d", Long.parseLong(value));
                default -> form.startsWith("_is-") ? form.equals("_is-" + value) : null;
            };
        }

        /** Splits the text at backticks, and marks the parts between them as {@code code}. */
        private List<Object> prose() {
            String[] parts = value.split("`", -1);
            return IntStream.range(0, parts.length)
                    .mapToObj(i -> contextOf(new JsonBuilder()
                            .put("part", parts[i])
                            .put("code", i % 2 == 1)
                            .item()))
                    .toList();
        }

        @Override
        public String toString() {
            return value;
        }
    }

    private static final class NoReflection extends BasicCollector {
        @Override
        public <K, V> Map<K, V> createFetcherCache() {
            return new ConcurrentHashMap<>();
        }
    }
}
