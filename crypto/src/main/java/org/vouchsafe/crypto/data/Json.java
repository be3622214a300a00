package org.vouchsafe.crypto.data;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Pattern;

/** JSON (RFC 8259) in UTF-8. */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(ItemReader.CONSTRAINTS)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private static final Pattern LONE_SURROGATE = Pattern.compile("\\p{Cs}");

    private Json() {}

    public static Item read(Bytes json) {
        // The bytes are decoded here, because Jackson would also accept UTF-16 and ill-formed UTF-8.
        try (JsonParser parser = FACTORY.createParser(json.text().toCharArray())) {
            return new ItemReader(parser, "JSON").readAll();
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String place = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
            throw new MalformedException("the JSON is malformed or truncated" + place, e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes compact JSON. CBOR-only values are converted as in RFC 8949 section 6.1, but with standard base64. */
    public static Bytes write(Item item) {
        return Bytes.utf8(escapeLoneSurrogates(write(item, false)));
    }

    /** Writes indented JSON, in ASCII so that it is safe to print on a terminal. */
    public static String pretty(Item item) {
        return write(item, true);
    }

    /** JSON can have half of a surrogate pair as an escape (RFC 8259 section 8.2). UTF-8 would make it a question mark. */
    private static String escapeLoneSurrogates(String json) {
        for (int at = 0; at < json.length(); at++) {
            if (Character.isSurrogate(json.charAt(at))) {
                return LONE_SURROGATE
                        .matcher(json)
                        .replaceAll(half ->
                                "\\\\u" + Integer.toHexString(half.group().charAt(0)));
            }
        }
        return json;
    }

    private static String write(Item item, boolean pretty) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            if (pretty) {
                Separators separators = Separators.createDefaultInstance()
                        .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                        .withArrayEmptySeparator("")
                        .withObjectEmptySeparator("");
                out.setPrettyPrinter(new DefaultPrettyPrinter(separators).withArrayIndenter(new DefaultIndenter()));
                out.setHighestNonEscapedChar('~' + 1);
            }
            write(item, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static void write(Item item, JsonGenerator out) throws IOException {
        if (item instanceof Item.Members members) {
            out.writeStartObject();
            for (Map.Entry<Item, Item> member : members.map().entrySet()) {
                Item key = member.getKey();
                out.writeFieldName(key instanceof Item.Text name ? name.value() : Cbor.diagnostic(key));
                write(member.getValue(), out);
            }
            out.writeEndObject();
        } else if (item instanceof Item.Array array) {
            out.writeStartArray();
            for (Item each : array.items()) {
                write(each, out);
            }
            out.writeEndArray();
        } else if (item instanceof Item.Tagged tagged) {
            write(tagged.content(), out);
        } else if (item instanceof Item.Text text) {
            out.writeString(text.value());
        } else if (item instanceof Item.Binary binary) {
            out.writeString(binary.value().base64());
        } else if (item instanceof Item.Int integer) {
            out.writeNumber(integer.value());
        } else if (item instanceof Item.Real real) {
            out.writeNumber(real.value());
        } else if (item instanceof Item.Bool bool) {
            out.writeBoolean(bool.value());
        } else {
            out.writeNull();
        }
    }
}
