package org.vouchsafe.router;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.interfaces.internal.Encoding;

/**
 * An HTTP request.
 *
 * @param path still percent-encoded, as the query is
 * @param headers by their names in lower case, with repeated ones joined by commas
 */
record Request(String method, String path, String query, Map<String, String> headers, Bytes body) {
    private static final Pattern WEIGHT = Pattern.compile(";\\s*q=([01](?:\\.[0-9]{0,3})?)");

    static String mediaType(Encoding encoding) {
        return "application/yang-data+" + suffix(encoding);
    }

    static String suffix(Encoding encoding) {
        return encoding.name().toLowerCase(Locale.ROOT);
    }

    boolean isRead() {
        return method.equals("GET") || method.equals("HEAD");
    }

    String header(String name) {
        return headers.getOrDefault(name, "");
    }

    Optional<Encoding> bodyEncoding() {
        String type = withoutParameters(header("content-type"));
        return Stream.of(Encoding.values())
                .filter(each -> namesOf(each).contains(type))
                .findFirst();
    }

    /**
     * The encoding that Accept prefers. In a tie it is the encoding of the request body, or else JSON (RFC 8040
     * section 5.2).
     */
    Optional<Encoding> replyEncoding() {
        return Stream.of(bodyEncoding().orElse(Encoding.JSON), Encoding.JSON, Encoding.XML)
                .filter(each -> weight(each) > 0)
                .reduce((best, next) -> weight(next) > weight(best) ? next : best);
    }

    /** Whether a header such as If-Match lists one of these entity tags. */
    boolean names(String header, List<String> tags) {
        return Stream.of(header(header).split(",", -1)).map(String::strip).anyMatch(tags::contains);
    }

    /** The most specific range counts (RFC 9110 section 12.5.1). */
    private double weight(Encoding encoding) {
        String accept = header("accept").isBlank() ? "*/*" : header("accept").toLowerCase(Locale.ROOT);
        return Stream.concat(namesOf(encoding).stream(), Stream.of("application/*", "*/*"))
                .flatMap(name -> Stream.of(accept.split(",", -1))
                        .filter(range -> withoutParameters(range).equals(name)))
                .findFirst()
                .map(WEIGHT::matcher)
                .map(weight -> weight.find() ? Double.parseDouble(weight.group(1)) : 1)
                .orElse(0.0);
    }

    private static List<String> namesOf(Encoding encoding) {
        return List.of(mediaType(encoding), "application/" + suffix(encoding));
    }

    private static String withoutParameters(String type) {
        return type.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    }
}
