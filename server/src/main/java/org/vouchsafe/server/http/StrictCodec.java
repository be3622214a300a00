package org.vouchsafe.server.http;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.glassfish.grizzly.Buffer;
import org.glassfish.grizzly.Grizzly;
import org.glassfish.grizzly.attributes.Attribute;
import org.glassfish.grizzly.filterchain.FilterChainBuilder;
import org.glassfish.grizzly.filterchain.FilterChainContext;
import org.glassfish.grizzly.http.ChunkedTransferEncoding;
import org.glassfish.grizzly.http.HttpContent;
import org.glassfish.grizzly.http.HttpHeader;
import org.glassfish.grizzly.http.HttpPacketParsing;
import org.glassfish.grizzly.http.HttpRequestPacket;
import org.glassfish.grizzly.http.HttpResponsePacket;
import org.glassfish.grizzly.http.HttpServerFilter;
import org.glassfish.grizzly.http.Method;
import org.glassfish.grizzly.http.Protocol;
import org.glassfish.grizzly.http.TransferEncoding;
import org.glassfish.grizzly.http.server.NetworkListener;
import org.glassfish.grizzly.http.util.MimeHeaders;
import org.glassfish.grizzly.memory.Buffers;
import org.glassfish.grizzly.memory.MemoryManager;

/**
 * Grizzly's HTTP/1.1 codec, which sees the request line and headers only after {@link RequestHead} has validated them.
 * Validating afterwards would be too late, because Grizzly repairs folded lines and stray CRs in place. A refusal
 * closes the connection.
 */
final class StrictCodec extends HttpServerFilter {
    private static final int MAX_HEAD_BYTES = DEFAULT_MAX_HTTP_PACKET_HEADER_SIZE;
    private static final String REASON = StrictCodec.class.getName();
    private static final String HEAD = REASON + ".head";
    private static final Attribute<Arriving> ARRIVING =
            Grizzly.DEFAULT_ATTRIBUTE_BUILDER.createAttribute(Arriving.class.getName());

    @SuppressWarnings(
            "deprecation") // All constructors of the superclass are deprecated, and Grizzly itself calls this one.
    private StrictCodec(NetworkListener listener) {
        super(
                true,
                MAX_HEAD_BYTES,
                null,
                listener.getKeepAlive(),
                null,
                listener.getMaxRequestHeaders(),
                listener.getMaxResponseHeaders());
        for (TransferEncoding encoding : getTransferEncodings()) {
            if (encoding instanceof ChunkedTransferEncoding) {
                removeTransferEncoding(encoding);
                addTransferEncoding(new StrictChunking(encoding));
            }
        }
        // Closing on an unread body resets the connection, and the client may then never see our 413.
        setMaxPayloadRemainderToSkip(4L << 20);
    }

    /** Replaces Grizzly's own codec in the filter chain. */
    static void install(NetworkListener listener, FilterChainBuilder filters) {
        filters.set(filters.indexOfType(HttpServerFilter.class), new StrictCodec(listener));
    }

    /** Grizzly calls this with all header bytes received so far, until it returns true. */
    @Override
    protected boolean decodeHttpPacket(FilterChainContext context, HttpPacketParsing packet, Buffer input) {
        Arriving arriving = ARRIVING.remove(context.getConnection());
        if (arriving == null) {
            arriving = new Arriving();
        }
        try {
            return decode(context, packet, input, arriving);
        } catch (HttpError refused) {
            ((HttpRequestPacket) packet).setAttribute(HEAD, arriving);
            throw refused;
        } catch (MimeHeaders.MaxHeaderCountExceededException crowded) {
            ((HttpRequestPacket) packet).setAttribute(HEAD, arriving);
            throw new HttpError(400, "the request has too many headers");
        }
    }

    private boolean decode(FilterChainContext context, HttpPacketParsing packet, Buffer input, Arriving arriving) {
        if (!arriving.isWholeIn(input)) {
            ARRIVING.set(context.getConnection(), arriving);
            return false;
        }
        RequestHead head = RequestHead.read(arriving.lines);
        int start = input.position() + arriving.skipped;
        int end = input.position() + arriving.reader.bytes();
        HeaderParsingState state = packet.getHeaderParsingState();
        state.initialize(this, start, MAX_HEAD_BYTES);
        state.start = start;
        if (!super.decodeHttpPacket(context, packet, input) || input.position() != end) {
            throw new HttpError(400, "the request line or headers cannot be parsed");
        }
        HttpRequestPacket request = (HttpRequestPacket) packet;
        request.setChunked(head.chunked());
        // RFC 9110 section 7.8 lets us ignore an offer to upgrade. Grizzly would stop looking for the body's end.
        request.getUpgradeDC().recycle();
        if (head.closes()) {
            // Grizzly does not recognize "close" inside a list of connection options.
            request.getHeaders().setValue("Connection").setString("close");
        }
        return true;
    }

    @Override
    protected void onHttpHeaderError(HttpHeader header, FilterChainContext context, Throwable cause)
            throws IOException {
        if (cause instanceof HttpError) {
            // Grizzly needs a method and a protocol version to build a response, and neither has been parsed.
            ((HttpRequestPacket) header).setMethod(Method.GET);
            header.setProtocol(Protocol.HTTP_1_1);
        }
        explain((HttpRequestPacket) header, cause);
        super.onHttpHeaderError(header, context, cause);
    }

    @Override
    protected void onHttpContentError(HttpHeader header, FilterChainContext context, Throwable cause)
            throws IOException {
        explain((HttpRequestPacket) header, cause);
        super.onHttpContentError(header, context, cause);
    }

    @Override
    protected HttpContent customizeErrorResponse(HttpResponsePacket response) {
        if (!(response.getRequest().getAttribute(REASON) instanceof ErrorBody body)) {
            return super.customizeErrorResponse(response);
        }
        byte[] text = body.content().toArray();
        body.headers().forEach(response::setHeader);
        response.setContentType(body.mediaType());
        response.setContentLength(text.length);
        return HttpContent.create(response, true, Buffers.wrap(MemoryManager.DEFAULT_MEMORY_MANAGER, text));
    }

    private static void explain(HttpRequestPacket request, Throwable cause) {
        if (cause instanceof HttpError error && !request.getResponse().isCommitted()) {
            request.getResponse().setStatus(error.status());
            HttpError tagged = error.status() == 400 ? error.tagged("malformed-message") : error;
            request.setAttribute(
                    REASON,
                    request.getAttribute(HEAD) instanceof Arriving head
                            ? ErrorBody.of(tagged, head.path(), head::header)
                            : ErrorBody.of(
                                    tagged,
                                    request.getRequestURI(),
                                    name -> requireNonNullElse(request.getHeader(name), "")));
        }
    }

    /** The request line and headers received so far. */
    private static final class Arriving {
        final Lines reader = new Lines("the request's header section", MAX_HEAD_BYTES);
        final List<String> lines = new ArrayList<>();

        /** The bytes of empty lines before the request line, which RFC 9112 section 2.2 asks us to ignore. */
        int skipped;

        /** A best guess, like {@link #header}. It is used only to choose the format of an error response. */
        String path() {
            String[] words = lines.isEmpty() ? new String[0] : lines.get(0).split("[ ?]", 3);
            return words.length > 1 ? words[1].replaceFirst("^(?i:https?)://[^/]*", "") : "";
        }

        String header(String name) {
            return lines.stream()
                    .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
                    .map(line -> line.substring(name.length() + 1))
                    .collect(joining(","));
        }

        boolean isWholeIn(Buffer input) {
            while (reader.bytes() < input.remaining()) {
                Optional<String> line = reader.add(input.get(input.position() + reader.bytes()));
                if (line.isEmpty()) {
                    continue;
                }
                if (!line.get().isEmpty()) {
                    lines.add(line.get());
                } else if (lines.isEmpty()) {
                    skipped = reader.bytes();
                } else {
                    return true;
                }
            }
            return false;
        }
    }
}
