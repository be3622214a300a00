package org.vouchsafe.server.http;

import java.io.IOException;
import org.glassfish.grizzly.Connection;
import org.glassfish.grizzly.http.io.NIOOutputStream;
import org.glassfish.grizzly.http.server.Response;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A response that continues after its resource method has returned. It occupies no thread, and no method blocks on the
 * client.
 */
public final class OpenReply {
    /** What may wait in the heap for one client, beyond the socket's own buffer. */
    static final int BACKLOG_BYTES = 512 * 1024;

    private static final Logger LOG = LoggerFactory.getLogger(OpenReply.class);

    private final Connection<?> connection;
    private final Response response;
    private final Runnable onEnd;
    private boolean ended;

    OpenReply(Connection<?> connection, Response response, Runnable onEnd) {
        this.connection = connection;
        this.response = response;
        this.onEnd = onEnd;
        connection.setMaxAsyncWriteQueueSize(BACKLOG_BYTES);
    }

    /**
     * Returns false if the response has ended. It ends now if the client has disconnected or has fallen too far behind.
     */
    public synchronized boolean send(Bytes part) {
        if (!ended && !write(part)) {
            connection.terminateSilently();
            finish();
        }
        return !ended;
    }

    /** Sends these last bytes, and ends the response cleanly. */
    public synchronized void end(Bytes last) {
        if (send(last)) {
            // Grizzly would wait for room to write the last chunk.
            if (!response.getNIOOutputStream().canWrite()) {
                connection.terminateSilently();
            }
            finish();
        }
    }

    private boolean write(Bytes part) {
        NIOOutputStream out = response.getNIOOutputStream();
        try {
            if (!connection.isOpen() || !out.canWrite()) {
                return false;
            }
            out.write(part.toArray());
            out.flush();
            return true;
        } catch (IOException gone) {
            LOG.debug("a connection was aborted", gone);
            return false;
        }
    }

    private void finish() {
        ended = true;
        onEnd.run();
    }
}
