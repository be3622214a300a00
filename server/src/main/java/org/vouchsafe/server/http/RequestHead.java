package org.vouchsafe.server.http;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The framing that a request's line and headers specify, parsed strictly by the grammar of RFC 9112 without its
 * optional leniency. A request that a proxy could interpret differently is refused, to prevent request smuggling.
 */
record RequestHead(boolean chunked, boolean closes) {
    private static final String TOKEN = "([-!#$%&'*+.^_`|~0-9A-Za-z]++)";
    private static final Pattern REQUEST_LINE =
            Pattern.compile(TOKEN + " (?:\\*|(?:/|(?i:https?)://)[!-~\\x80-\\xff]*+) HTTP/(\\d\\.\\d)");
    private static final Pattern FIELD = Pattern.compile(TOKEN + ":([\\t -~\\x80-\\xff]*+)");
    private static final Pattern HOST = Pattern.compile("[-0-9A-Za-z._~%!$&'()*+,;=:\\[\\]]*+");
    private static final Pattern LENGTH = Pattern.compile("\\d{1,18}");

    /** Parses lines that have no CRLF and one character for each byte. Throws an {@link HttpError}. */
    static RequestHead read(List<String> lines) {
        Matcher start = REQUEST_LINE.matcher(lines.get(0));
        if (!start.matches()) {
            throw new HttpError(
                    400, "the request line must be a method, a path and an HTTP version, separated by single spaces");
        }
        String method = start.group(1);
        boolean old = start.group(2).equals("1.0");
        if (!old && !start.group(2).equals("1.1")) {
            throw new HttpError(505, "only HTTP/1.1 and HTTP/1.0 are supported");
        }
        // For these methods, Grizzly would treat everything that follows as the body.
        if (method.equals("CONNECT") || method.equals("PRI")) {
            throw new HttpError(501, "the method " + method + " is not supported");
        }
        Map<String, List<String>> fields = fields(lines.subList(1, lines.size()));
        requireHost(fields.getOrDefault("host", List.of()), old);
        List<String> lengths = fields.getOrDefault("content-length", List.of());
        List<String> codings = elements(fields.getOrDefault("transfer-encoding", List.of()));
        requireLength(lengths);
        if (!codings.isEmpty()) {
            requireChunked(codings, old, !lengths.isEmpty());
        }
        // Grizzly would treat the body of a TRACE request as the next request.
        if (method.equals("TRACE") && !(lengths.isEmpty() && codings.isEmpty())) {
            throw new HttpError(400, "a TRACE request cannot have a body");
        }
        return new RequestHead(
                !codings.isEmpty(),
                elements(fields.getOrDefault("connection", List.of())).contains("close"));
    }

    /** Sections 2.2, 5.1 and 5.2, and RFC 9110 section 5.5. The result is keyed by lower-case header name. */
    static Map<String, List<String>> fields(List<String> lines) {
        Map<String, List<String>> fields = new HashMap<>();
        for (String line : lines) {
            Matcher field = FIELD.matcher(line);
            if (!field.matches()) {
                throw new HttpError(
                        400,
                        "a header line is malformed: it must be a name, a colon and a value, with no"
                                + " line folding, no space before the colon and no invalid characters");
            }
            fields.computeIfAbsent(field.group(1).toLowerCase(Locale.ROOT), name -> new ArrayList<>())
                    .add(field.group(2).trim());
        }
        return fields;
    }

    /** Section 3.2. */
    private static void requireHost(List<String> hosts, boolean optional) {
        if (hosts.isEmpty()
                ? !optional
                : hosts.size() > 1 || !HOST.matcher(hosts.get(0)).matches()) {
            throw new HttpError(400, "the request must have exactly one valid Host header");
        }
    }

    /** Section 6.3, rule 5. */
    private static void requireLength(List<String> lengths) {
        if (!lengths.stream()
                .allMatch(each ->
                        each.equals(lengths.get(0)) && LENGTH.matcher(each).matches())) {
            throw new HttpError(400, "Content-Length must be a single decimal number");
        }
    }

    /** Section 6.1, and section 6.3, rules 3 and 4. */
    private static void requireChunked(List<String> codings, boolean old, boolean hasLength) {
        if (old || hasLength) {
            throw new HttpError(400, "Transfer-Encoding cannot be used with Content-Length or with HTTP/1.0");
        } else if (codings.indexOf("chunked") != codings.size() - 1) {
            throw new HttpError(400, "Transfer-Encoding must end with chunked, and list it only once");
        } else if (codings.size() > 1) {
            throw new HttpError(501, "chunked is the only supported transfer coding");
        }
    }

    private static List<String> elements(List<String> values) {
        return values.stream()
                .flatMap(value -> Stream.of(value.split(",", -1)))
                .map(element -> element.trim().toLowerCase(Locale.ROOT))
                .toList();
    }
}
