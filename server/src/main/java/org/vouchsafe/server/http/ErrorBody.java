package org.vouchsafe.server.http;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * The body of an error response, in the format that the request path calls for, whichever layer refused the request: a
 * RESTCONF error (RFC 8040 section 7), or a line of text.
 */
record ErrorBody(String mediaType, Bytes content, Map<String, String> headers) {
    private static final String RESTCONF = "urn:ietf:params:xml:ns:yang:ietf-restconf";

    /** Jersey ignores matrix parameters in a path segment, which begin with a semicolon. */
    private static final Pattern BELOW_THE_ROOT = Pattern.compile("/restconf(?:[/;]|$)");

    /** {@code requestHeaders} returns "" for a missing header. */
    static ErrorBody of(HttpError error, String path, UnaryOperator<String> requestHeaders) {
        Map<String, String> headers = new HashMap<>(error.headers());
        headers.put("X-Content-Type-Options", "nosniff");
        if (!BELOW_THE_ROOT.matcher(path).lookingAt()) {
            return new ErrorBody(ErrorReplies.PLAIN_TEXT, Bytes.utf8(SafeText.of(error.reason()) + "\n"), headers);
        }
        headers.put("Cache-Control", "no-cache");
        YangEncoding encoding = YangEncoding.negotiated(requestHeaders).orElse(YangEncoding.JSON);
        Map<String, String> leaves = new LinkedHashMap<>();
        leaves.put("error-type", error.status() >= 500 ? "application" : "protocol");
        leaves.put("error-tag", error.tag().orElseGet(() -> tagOf(error.status())));
        leaves.put("error-message", SafeText.of(error.reason()));
        return new ErrorBody(encoding.mediaType(), encoding == YangEncoding.XML ? xml(leaves) : json(leaves), headers);
    }

    /** The table in RFC 8040 section 7 has no entry for 415 or 429. They get the tags that are nearest in meaning. */
    private static String tagOf(int status) {
        return switch (status) {
            case 400, 404, 406, 415 -> "invalid-value";
            case 401, 403 -> "access-denied";
            case 405, 501 -> "operation-not-supported";
            case 413 -> "too-big";
            case 409, 429 -> "resource-denied";
            default -> "operation-failed";
        };
    }

    private static Bytes json(Map<String, String> leaves) {
        JsonBuilder entry = new JsonBuilder();
        leaves.forEach(entry::put);
        return Json.write(new JsonBuilder()
                .put("ietf-restconf:errors", new JsonBuilder().put("error", List.of(entry)))
                .item());
    }

    private static Bytes xml(Map<String, String> leaves) {
        List<XmlElement> entry = leaves.entrySet().stream()
                .map(leaf -> XmlElement.leaf(RESTCONF, leaf.getKey(), leaf.getValue()))
                .toList();
        return Xml.write(XmlElement.parent(RESTCONF, "errors", List.of(XmlElement.parent(RESTCONF, "error", entry))));
    }
}
