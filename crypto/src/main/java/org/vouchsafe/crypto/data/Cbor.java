package org.vouchsafe.crypto.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads and writes CBOR (RFC 8949). The output uses definite lengths and the shortest encoding of integers. */
public final class Cbor {
    private static final CBORFactory FACTORY = CBORFactory.builder()
            .streamReadConstraints(ItemReader.CONSTRAINTS)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private Cbor() {}

    public static Item read(Bytes cbor) {
        try (JsonParser parser = FACTORY.createParser(cbor.toArray())) {
            return new CborReader(parser, cbor).readAll();
        } catch (MalformedException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new MalformedException("the CBOR is malformed or truncated", e);
        }
    }

    public static Bytes write(Item item) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(1024);
        try (CBORGenerator out = FACTORY.createGenerator(bytes)) {
            write(item, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Bytes.of(bytes.toByteArray());
    }

    /** The item in diagnostic notation (RFC 8949 section 8), on one line that is safe to print. */
    public static String diagnostic(Item item) {
        if (item instanceof Item.Members members) {
            return members.map().entrySet().stream()
                    .map(member -> diagnostic(member.getKey()) + ": " + diagnostic(member.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        } else if (item instanceof Item.Array array) {
            return array.items().stream().map(Cbor::diagnostic).collect(Collectors.joining(", ", "[", "]"));
        } else if (item instanceof Item.Tagged tagged) {
            return tagged.tag() + "(" + diagnostic(tagged.content()) + ")";
        } else if (item instanceof Item.Binary binary) {
            return "h'" + binary.value().hex() + "'";
        }
        return SafeText.of(Json.write(item).text());
    }

    private static void write(Item item, CBORGenerator out) throws IOException {
        if (item instanceof Item.Members members) {
            out.writeStartObject(members, members.map().size());
            for (Map.Entry<Item, Item> member : members.map().entrySet()) {
                writeKey(member.getKey(), out);
                write(member.getValue(), out);
            }
            out.writeEndObject();
        } else if (item instanceof Item.Array array) {
            out.writeStartArray(array, array.items().size());
            for (Item each : array.items()) {
                write(each, out);
            }
            out.writeEndArray();
        } else if (item instanceof Item.Tagged tagged) {
            out.writeTag(Math.toIntExact(tagged.tag()));
            write(tagged.content(), out);
        } else if (item instanceof Item.Text text) {
            // Given a long String, Jackson would write it in chunks.
            byte[] utf8 = text.value().getBytes(UTF_8);
            out.writeUTF8String(utf8, 0, utf8.length);
        } else if (item instanceof Item.Binary binary) {
            out.writeBinary(binary.value().toArray());
        } else if (item instanceof Item.Int integer) {
            writeInteger(integer.value(), out);
        } else if (item instanceof Item.Real real) {
            out.writeNumber(real.value());
        } else if (item instanceof Item.Bool bool) {
            out.writeBoolean(bool.value());
        } else {
            out.writeNull();
        }
    }

    private static void writeInteger(BigInteger value, CBORGenerator out) throws IOException {
        if (value.signum() > 0 && value.bitLength() == Long.SIZE) {
            out.writeNumberUnsigned(value.longValue());
        } else if (value.bitLength() < Long.SIZE) {
            out.writeNumber(value.longValue());
        } else {
            throw new MalformedException("an integer is too large for CBOR");
        }
    }

    private static void writeKey(Item key, CBORGenerator out) throws IOException {
        if (key instanceof Item.Tagged tagged) {
            out.writeTag(Math.toIntExact(tagged.tag()));
            writeKey(tagged.content(), out);
        } else if (key instanceof Item.Text name) {
            out.writeFieldName(new SerializedString(name.value()));
        } else {
            out.writeFieldId(key.asLong("a CBOR map key"));
        }
    }
}
