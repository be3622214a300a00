package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.server.http.Listener.head;
import static org.vouchsafe.server.http.Listener.rest;

import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.Eventually;

/** In these requests, ~ stands for CRLF, and {@code <CR>}, {@code <LF>} and {@code <NUL>} for themselves. */
@DisplayName("RFC 9112: where a request ends")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FramingTest {
    private static final String POST = "POST /echo HTTP/1.1~Host: a~";
    private static final String CHUNKED = POST + "Transfer-Encoding: chunked~~";
    private static final String NEXT = head("POST /echo", "Content-Length: 4\r\n") + "next";

    private final Listener listener = new Listener("{}");

    @AfterAll
    void close() {
        listener.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Content-Length : 0                                      | 400 | space before the colon
            Transfer-Encoding\t: chunked                            | 400 | space before the colon
            A: b~ Content-Length: 0                                 | 400 | line folding
            No colon~A: b                                           | 400 | must be a name, a colon
            : b                                                     | 400 | must be a name, a colon
            A: b<NUL>c                                              | 400 | invalid characters
            A: b<CR>Content-Length: 0                               | 400 | not part of a CRLF
            A: b<LF>Content-Length: 0                               | 400 | not part of a CRLF
            Host: b                                                 | 400 | exactly one valid Host
            Content-Length: 0~Content-Length: 1                     | 400 | a single decimal number
            Content-Length: 0, 0                                    | 400 | a single decimal number
            Content-Length: +0                                      | 400 | a single decimal number
            Content-Length: -1                                      | 400 | a single decimal number
            Content-Length:                                         | 400 | a single decimal number
            Content-Length: 18446744073709551616                    | 400 | a single decimal number
            Content-Length: 5~Transfer-Encoding: chunked            | 400 | cannot be used with
            Transfer-Encoding: chunked~Content-Length: 5            | 400 | cannot be used with
            Transfer-Encoding: chunkedx                             | 400 | end with chunked
            Transfer-Encoding: identity                             | 400 | end with chunked
            Transfer-Encoding:                                      | 400 | end with chunked
            Transfer-Encoding: chunked, gzip                        | 400 | end with chunked
            Transfer-Encoding: chunked~Transfer-Encoding: chunked   | 400 | list it only once
            Transfer-Encoding: gzip, chunked                        | 501 | only supported transfer coding
            """)
    @DisplayName("sections 2.2, 3.2, 5 and 6: headers that a proxy could read in another way are refused")
    void headers(String lines, int status, String reason) throws IOException {
        assertRefused(POST + lines + "~~0~~", status, reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST  /echo HTTP/1.1~Host: a                            | 400 | request line
            POST\t/echo HTTP/1.1~Host: a                            | 400 | request line
            POST echo HTTP/1.1~Host: a                              | 400 | request line
            POST /echo                                              | 400 | request line
            POST /echo HTTP/1.1~ Host: a                            | 400 | line folding
            POST /echo HTTP/1.1                                     | 400 | exactly one valid Host
            POST https://a/echo HTTP/1.1~A: b                       | 400 | exactly one valid Host
            POST /echo HTTP/1.1~Host: a b                           | 400 | exactly one valid Host
            POST /echo HTTP/1.0~Transfer-Encoding: chunked          | 400 | HTTP/1.0
            TRACE /echo HTTP/1.1~Host: a~Content-Length: 80         | 400 | cannot have a body
            CONNECT / HTTP/1.1~Host: a                              | 501 | not supported
            PRI * HTTP/2.0                                          | 505 | only HTTP/1.1
            """)
    @DisplayName("sections 3 and 6.1: so are such request lines")
    void requestLines(String head, int status, String reason) throws IOException {
        assertRefused(head + "~~", status, reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1~abc~0~~              | longer than its declared size
            1~a<LF>0~~             | not part of a CRLF
            1<LF>a~0~~             | not part of a CRLF
            1;x<LF>~a~0~~          | not part of a CRLF
            ~~                     | hexadecimal
            0x1~a~0~~              | hexadecimal
            ' 1~a~0~~'             | hexadecimal
            10000000000000001~a~   | hexadecimal
            1~a~0~A : b~~          | space before the colon
            """)
    @DisplayName("section 7.1: and such chunks, whether they come with the head or after it")
    void chunks(String body, String reason) throws IOException {
        assertRefused(CHUNKED + body, 400, reason);
        Eventually.holds("nothing is in progress", () -> listener.hasInProgress(0));
        Socket socket = listener.send(wire(CHUNKED));
        Eventually.holds("the head has arrived", () -> listener.hasInProgress(1));
        socket.getOutputStream().write((wire(body) + NEXT).getBytes(UTF_8));
        assertThat(rest(socket)).startsWith("HTTP/1.1 400").contains(reason).containsOnlyOnce("HTTP/1.1 ");
        Eventually.holds("nothing is in progress", () -> listener.hasInProgress(0));
    }

    @Test
    @DisplayName("a head, a chunk's extensions and the trailers each have a limit")
    void limits() throws IOException {
        assertRefused(POST + "A: " + "b".repeat(8192), 400, "longer than 8192 bytes");
        assertRefused(CHUNKED + "1;" + "b".repeat(256), 400, "longer than 256 bytes");
        assertRefused(CHUNKED + "0~" + "A: b~".repeat(1400), 400, "longer than 8192 bytes");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                POST + "Connection: Upgrade, HTTP2-Settings~Upgrade: h2c~HTTP2-Settings: ~Content-Length: 4~~body",
                POST + "Connection: Upgrade~Upgrade: websocket~Transfer-Encoding: chunked~~4~body~0~~",
                POST + "content-length:4 ~Content-Length: 4~A:~B:\tü~~body",
                POST + "Transfer-Encoding: Chunked~~1;a=\"b\"~b~003 ~ody~0~Content-Length: 1~Content-Type: ;~~",
                "~" + POST + "Content-Length: 4~~body~",
                "POST https://a/echo HTTP/1.1~Host: a~Content-Length: 4~~body",
                "POST /echo HTTP/1.0~Connection: keep-alive~Content-Length: 4~~body"
            })
    @DisplayName("what is well formed is served, whole or byte by byte, and so is the next; an Upgrade is ignored")
    void served(String request) throws IOException {
        String both = "(?s)HTTP/1.1 200.*\r\n\r\nbodyHTTP/1.1 200.*\r\n\r\nnext";
        assertThat(rest(listener.send(wire(request) + NEXT))).matches(both);
        Socket socket = listener.send("");
        for (byte each : (wire(request) + NEXT).getBytes(UTF_8)) {
            socket.getOutputStream().write(each);
        }
        assertThat(rest(socket)).matches(both);
    }

    @Test
    @DisplayName("a chunked body that is too large to be gathered first arrives whole, or not at all")
    void streamed() throws IOException {
        String part = "0123456789".repeat(100);
        String start = CHUNKED.replace("echo", "digest") + ("3e8~" + part + "~").repeat(1000);
        assertThat(rest(listener.send(wire(start + "0~~") + NEXT)))
                .contains(Bytes.utf8(part.repeat(1000)).sha256().hex())
                .endsWith("next");
        assertThat(rest(listener.send(wire(start + "~~") + NEXT))).doesNotContain("HTTP/1.1 200");
    }

    @Test
    @DisplayName("RFC 9110 section 10.1.1: a client that waits before its chunks is told to go on")
    void expectation() throws IOException {
        Socket socket = listener.send(head("POST /echo", wire("Expect: 100-continue~Transfer-Encoding: chunked~")));
        assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 100");
        socket.getOutputStream().write(wire("4~body~0~~").getBytes(UTF_8));
        assertThat(rest(socket)).endsWith("body");
    }

    @Test
    @DisplayName("a chunked body that is answered before its end is not taken for a request")
    void unread() throws IOException {
        String hidden = NEXT.replace("next", "evil") + "a".repeat(300_000);
        String body = Integer.toHexString(hidden.length()) + "\r\n" + hidden + "\r\n0\r\n\r\n";
        assertThat(rest(listener.send(wire(CHUNKED.replace("echo", "absent")) + body + NEXT)))
                .startsWith("HTTP/1.1 404")
                .doesNotContain("evil")
                .endsWith("next");
    }

    @Test
    @DisplayName("section 9.6: nothing is served after a request that has close among its options")
    void closes() throws IOException {
        assertThat(rest(listener.send(wire(POST + "Connection: TE, close~Content-Length: 4~~body") + NEXT)))
                .endsWith("body");
    }

    /** The connection ends there, and the request that follows is not served. */
    private void assertRefused(String request, int status, String reason) throws IOException {
        assertThat(rest(listener.send(wire(request) + NEXT)))
                .startsWith("HTTP/1.1 " + status)
                .contains("Connection: close", reason)
                .doesNotContain("HTTP/1.1 200");
    }

    private static String wire(String text) {
        return text.replace("~", "\r\n")
                .replace("<CR>", "\r")
                .replace("<LF>", "\n")
                .replace("<NUL>", "\0");
    }
}
