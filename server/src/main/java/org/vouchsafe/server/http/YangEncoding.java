package org.vouchsafe.server.http;

import jakarta.ws.rs.core.MediaType;
import java.text.ParseException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.glassfish.jersey.message.internal.HttpHeaderReader;

/** RESTCONF's two encodings (RFC 8040 section 5.2). Each is also known by its plain media type, such as application/json. */
public enum YangEncoding {
    JSON("json"),
    XML("xml");

    private final String suffix;

    YangEncoding(String suffix) {
        this.suffix = suffix;
    }

    /** The encoding that a Content-Type header specifies. */
    public static Optional<YangEncoding> named(String contentType) {
        String type = contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        return Stream.of(values()).filter(each -> each.names().contains(type)).findFirst();
    }

    /**
     * The encoding for a response: the first that Accept allows, or that of the request if it allows both. A missing
     * header is "".
     */
    public static Optional<YangEncoding> negotiated(UnaryOperator<String> headers) {
        List<YangEncoding> ours =
                named(headers.apply("Content-Type")).equals(Optional.of(XML)) ? List.of(XML, JSON) : List.of(JSON, XML);
        String accept = headers.apply("Accept");
        try {
            return HttpHeaderReader.readAcceptMediaType(accept.isBlank() ? "*/*" : accept).stream()
                    .filter(accepted -> accepted.getQuality() > 0)
                    .flatMap(accepted -> ours.stream().filter(each -> each.satisfies(accepted)))
                    .findFirst();
        } catch (ParseException | IllegalArgumentException unreadable) {
            return Optional.empty();
        }
    }

    public String mediaType() {
        return "application/yang-data+" + suffix;
    }

    private List<String> names() {
        return List.of(mediaType(), "application/" + suffix);
    }

    private boolean satisfies(MediaType accepted) {
        return names().stream().map(MediaType::valueOf).anyMatch(accepted::isCompatible);
    }
}
