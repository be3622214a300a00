package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

@Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OpenReplyTest {
    private static final Bytes PART = Bytes.utf8("x".repeat(16 * 1024));

    @ParameterizedTest
    @ValueSource(strings = {"1.1", "1.0"})
    void eachPartLeavesAtOnce(String version) throws IOException {
        try (Listener listener = new Listener("{}");
                Socket client = listener.send(
                        "GET /open HTTP/" + version + "\r\nHost: localhost\r\nConnection: close\r\n\r\n")) {
            OpenReply reply = listener.kept.join();
            reply.send(Bytes.utf8("first\n"));
            BufferedReader lines = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
            assertThat(lines.lines().anyMatch("first"::equals)).isTrue();

            reply.end(Bytes.utf8("last\n"));

            assertThat(lines.lines()).contains("last");
            assertThat(reply.send(PART)).isFalse();
        }
    }

    @ParameterizedTest(name = "and has gone: {0}")
    @ValueSource(booleans = {false, true})
    void aClientThatDoesNotReadIsCutOffAndNotWaitedFor(boolean gone) throws IOException {
        try (Listener listener = new Listener("{}");
                Socket client = listener.send(Listener.head("GET /open", ""))) {
            OpenReply reply = listener.kept.join();
            if (gone) {
                client.close();
            }

            long taken =
                    IntStream.range(0, 4096).takeWhile(each -> reply.send(PART)).count();

            assertThat(taken).isLessThan(4096);
            assertThat(listener.hasInProgress(0)).isTrue();
        }
    }
}
