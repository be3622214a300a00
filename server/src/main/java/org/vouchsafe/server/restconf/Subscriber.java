package org.vouchsafe.server.restconf;

import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.OpenReply;
import org.vouchsafe.server.http.YangEncoding;

/** One client of the event stream, and how far it has got. */
final class Subscriber {
    /** Proxies end a silent reply, and only a write shows that a client has gone. */
    private static final Duration HEARTBEAT = Duration.ofSeconds(5);

    private final String token;
    private final YangEncoding encoding;
    private final OpenReply reply;
    private long change;
    private String contentId;
    private long greetedAt;

    /** It will be told of changes of incidents after this one, and of a library with another id than this. */
    Subscriber(String token, YangEncoding encoding, OpenReply reply, long change, String contentId) {
        this.token = token;
        this.encoding = encoding;
        this.reply = reply;
        this.change = change;
        this.contentId = contentId;
        greet();
    }

    String token() {
        return token;
    }

    long change() {
        return change;
    }

    /** A subscriber never misses a change without knowing. */
    void tellOfIncident(long number, Notification notification) {
        if (number > change + 1) {
            end("changes came faster than they could be sent, and some are lost");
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
        if (System.nanoTime() - greetedAt > HEARTBEAT.toNanos()) {
            greet();
        }
    }

    void end(String reason) {
        reply.end(comment("the stream ends: " + reason));
    }

    private void greet() {
        reply.send(comment("subscribed"));
        greetedAt = System.nanoTime();
    }

    private static Bytes comment(String text) {
        return Bytes.utf8(": " + text + "\n\n");
    }
}
