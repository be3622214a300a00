package org.vouchsafe.voucher;

import java.math.BigInteger;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * A YANG type: read as tolerantly as deployed implementations need, and written exactly.
 *
 * @param constraint what is wrong with a value that is of the type but outside its restrictions
 */
record LeafType<T>(
        BiFunction<Item, Encoding, T> read,
        BiFunction<T, Encoding, Item> write,
        Function<T, Optional<String>> constraint) {
    private static final String IT = "the value";
    private static final int MAX_STRING = 255;
    private static final int MAX_URI = 2048;
    private static final long TEXT_TIME_TAG = 0;
    private static final long EPOCH_TIME_TAG = 1;
    private static final long ENUM_NAME_TAG = 44;

    static final LeafType<Bytes> BINARY = binary(Function.identity(), Function.identity());
    static final LeafType<Bytes> SHA256 = BINARY.restricted(hash -> length(hash, 32, 32));
    static final LeafType<Cert> CERTIFICATE = binary(Cert::parse, Cert::der);
    static final LeafType<VerifyingKey> PUBLIC_KEY = binary(VerifyingKey::parse, VerifyingKey::spki);
    static final LeafType<Bytes> BINARY_URL_SAFE = of(
            LeafType::readBinary,
            (value, encoding) -> encoding == Encoding.JSON ? Item.of(value.base64Url()) : Item.of(value));
    static final LeafType<List<Cert>> CERTIFICATES = of(LeafType::readCertificates, LeafType::writeCertificates)
            .restricted(chain -> fault(chain.isEmpty(), "contains no certificate"));
    static final LeafType<Nonce> NONCE = of(
                    LeafType::readNonce,
                    (nonce, encoding) ->
                            encoding == Encoding.JSON ? Item.of(nonce.toString()) : Item.of(nonce.octets()))
            .restricted(nonce -> length(nonce.octets(), 8, 32));
    static final LeafType<String> STRING =
            of(LeafType::readString, (text, encoding) -> Item.of(text)).restricted(LeafType::stringFault);
    static final LeafType<URI> LINK = of(LeafType::readUri, (uri, encoding) -> Item.of(uri.toString()))
            .restricted(uri -> fault(
                    uri.toString().isEmpty() || uri.toString().length() > MAX_URI,
                    "has to have 1 to " + MAX_URI + " characters"));
    static final LeafType<Boolean> BOOLEAN = of(LeafType::readBoolean, (value, encoding) -> Item.of(value));
    static final LeafType<DateTime> DATE_TIME =
            of(LeafType::readDateTime, (time, encoding) -> Item.of(time.conforming()));
    static final LeafType<Assertion> ENUMERATION = of(
            LeafType::readAssertion,
            (value, encoding) -> encoding == Encoding.JSON ? Item.of(value.toString()) : Item.of(value.value()));
    static final LeafType<List<String>> NAMES = of(LeafType::readNames, LeafType::writeNames)
            .restricted(names -> fault(Set.copyOf(names).size() < names.size(), "lists a name twice"));

    private static <T> LeafType<T> of(BiFunction<Item, Encoding, T> read, BiFunction<T, Encoding, Item> write) {
        return new LeafType<>(read, write, any -> Optional.empty());
    }

    /** JSON's writer turns a byte string into padded base64. */
    private static <T> LeafType<T> binary(Function<Bytes, T> parse, Function<T, Bytes> encode) {
        return of(
                (item, encoding) -> parse.apply(readBinary(item, encoding)),
                (value, encoding) -> Item.of(encode.apply(value)));
    }

    private LeafType<T> restricted(Function<T, Optional<String>> restriction) {
        return new LeafType<>(read, write, restriction);
    }

    private static Optional<String> fault(boolean broken, String message) {
        return broken ? Optional.of(message) : Optional.empty();
    }

    private static Optional<String> length(Bytes value, int min, int max) {
        return fault(
                value.length() < min || value.length() > max,
                "has " + value.length() + " bytes, not " + (min == max ? "" : min + " to ") + max);
    }

    /** RFC 7950 section 9.4 rules out these characters; the length is our own limit. */
    private static Optional<String> stringFault(String text) {
        IntPredicate noncharacter = c -> (c >= 0xfdd0 && c <= 0xfdef) || (c & 0xfffe) == 0xfffe;
        IntPredicate illegal = noncharacter.or(
                c -> (c < ' ' && c != '\t' && c != '\n' && c != '\r') || Character.getType(c) == Character.SURROGATE);
        return fault(text.isEmpty() || text.length() > MAX_STRING, "has to have 1 to " + MAX_STRING + " characters")
                .or(() -> fault(text.codePoints().anyMatch(illegal), "has a character that YANG does not allow"));
    }

    private static Bytes readBinary(Item item, Encoding encoding) {
        return encoding == Encoding.JSON ? Bytes.fromBase64(item.asText(IT)) : item.asBytes(IT);
    }

    private static Nonce readNonce(Item item, Encoding encoding) {
        if (encoding == Encoding.JSON) {
            return Nonce.parse(item.asText(IT));
        }
        return Nonce.of(item instanceof Item.Text text ? Bytes.utf8(text.value()) : item.asBytes(IT));
    }

    private static String readString(Item item, Encoding encoding) {
        return item instanceof Item.Binary bytes ? bytes.value().text() : item.asText(IT);
    }

    private static URI readUri(Item item, Encoding encoding) {
        try {
            return new URI(item.asText(IT));
        } catch (URISyntaxException e) {
            throw new MalformedException(SafeText.quoted(e.getInput()) + " is not a URI", e);
        }
    }

    /** The examples of RFC 8366 quote their booleans. */
    private static Boolean readBoolean(Item item, Encoding encoding) {
        return item.equals(Item.of("true")) || (!item.equals(Item.of("false")) && item.asBoolean(IT));
    }

    private static DateTime readDateTime(Item item, Encoding encoding) {
        if (item instanceof Item.Tagged tagged && tagged.tag() == EPOCH_TIME_TAG) {
            double seconds = tagged.content() instanceof Item.Real real
                    ? real.value()
                    : (double) tagged.content().asLong(IT);
            if (Double.isNaN(seconds) || Math.abs(seconds) > 1e12) {
                throw new MalformedException("the epoch time is out of range");
            }
            return DateTime.of(Instant.ofEpochSecond((long) seconds));
        }
        return DateTime.parse(untagged(item, TEXT_TIME_TAG).asText(IT));
    }

    private static Assertion readAssertion(Item item, Encoding encoding) {
        Item plain = untagged(item, ENUM_NAME_TAG);
        return Stream.of(Assertion.values())
                .filter(each -> plain.equals(Item.of(each.toString()))
                        || (encoding == Encoding.CBOR && plain.equals(Item.of(each.value()))))
                .findFirst()
                .orElseThrow(() -> new MalformedException("the value has to be one of " + List.of(Assertion.values())));
    }

    /** One certificate in RFC 8366bis, an array of them in BRSKI-PRM. */
    private static List<Cert> readCertificates(Item item, Encoding encoding) {
        List<Item> items = item instanceof Item.Array array ? array.items() : List.of(item);
        if (items.size() > PathBuilder.MAX_CARRIED) {
            throw new MalformedException("more than " + PathBuilder.MAX_CARRIED + " certificates");
        }
        return items.stream()
                .map(each -> Cert.parse(readBinary(each, encoding)))
                .toList();
    }

    private static Item writeCertificates(List<Cert> chain, Encoding encoding) {
        List<Item> items = chain.stream().map(each -> Item.of(each.der())).toList();
        return encoding == Encoding.CBOR && items.size() == 1 ? items.get(0) : new Item.Array(items);
    }

    /**
     * A SID is kept as a string of digits, which is how RFC 7951 writes a uint64. This is unambiguous, because no YANG
     * name starts with a digit.
     */
    private static List<String> readNames(Item item, Encoding encoding) {
        return item.asArray(IT).stream()
                .map(each -> encoding == Encoding.CBOR
                                && each instanceof Item.Int sid
                                && sid.value().signum() >= 0
                        ? sid.value().toString()
                        : each.asText("each entry"))
                .toList();
    }

    private static Item writeNames(List<String> names, Encoding encoding) {
        return new Item.Array(names.stream()
                .map(name ->
                        encoding == Encoding.CBOR && isSid(name) ? new Item.Int(new BigInteger(name)) : Item.of(name))
                .toList());
    }

    static boolean isSid(String name) {
        return name.matches("0|[1-9]\\d{0,19}") && new BigInteger(name).bitLength() <= Long.SIZE;
    }

    private static Item untagged(Item item, long tag) {
        return item instanceof Item.Tagged tagged && tagged.tag() == tag ? tagged.content() : item;
    }
}
