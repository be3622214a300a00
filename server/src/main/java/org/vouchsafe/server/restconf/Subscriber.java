package org.vouchsafe.server.restconf;

import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.OpenReply;
import org.vouchsafe.server.http.YangEncoding;

/** One client of the event stream, and how far it has got. */
final class Subscriber {
    /** Proxies close an idle response, and only a write reveals that a client has disconnected. */
    private static final Duration HEARTBEAT = Duration.ofSeconds(5);

    private final String token;
    private final YangEncoding encoding;
    private final OpenReply reply;
    private long change;
    private String contentId;
    private long lastHeartbeat;

    /**
     * The subscriber receives incident changes after {@code change}, and a notification when the library's ID differs
     * from {@code contentId}.
     */
    Subscriber(String token, YangEncoding encoding, OpenReply reply, long change, String contentId) {
        this.token = token;
        this.encoding = encoding;
        this.reply = reply;
        this.change = change;
        this.contentId = contentId;
        sendHeartbeat();
    }

    String token() {
        return token;
    }

    long change() {
        return change;
    }

    /** If a change was skipped, the stream ends, so that a subscriber never misses one without knowing. */
    void tellOfIncident(long number, Notification notification) {
        if (number > change + 1) {
            end("changes occurred faster than they could be sent, and some were lost");
        } else if (number > change) {
            reply.send(notification.in(encoding));
            change = number;
        }
    }

    void tellOfLibrary(String id, Supplier<List<Notification>> notifications) {
        if (!id.equals(contentId)) {
            notifications.get().forEach(each -> reply.send(each.in(encoding)));
            contentId = id;
        }
    }

    void keepAlive() {
        if (System.nanoTime() - lastHeartbeat > HEARTBEAT.toNanos()) {
            sendHeartbeat();
        }
    }

    void end(String reason) {
        reply.end(comment("the stream ends: " + reason));
    }

    private void sendHeartbeat() {
        reply.send(comment("subscribed"));
        lastHeartbeat = System.nanoTime();
    }

    private static Bytes comment(String text) {
        return Bytes.utf8(": " + text + "\n\n");
    }
}
