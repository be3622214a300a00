package org.vouchsafe.coap;

import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;

/**
 * A DTLS listener that no peer can exhaust. In addition to its connection store, Scandium keeps a list of the
 * handshakes completed in the last 135 seconds, and accepts no new peer while that list is longer than its maximum
 * number of connections. The list is used only to discard each ClientHello's random value after that time, so we clear
 * it before it reaches the limit.
 */
final class ServerConnector extends DTLSConnector {
    private final int mostPeers;
    private final AtomicLong handshakes = new AtomicLong();

    /** The configured maximum number of connections must come from {@link #connectionsSetting}. */
    ServerConnector(DtlsConnectorConfig config, int mostPeers) {
        this(config, mostPeers, new FairConnectionStore(mostPeers));
    }

    private ServerConnector(DtlsConnectorConfig config, int mostPeers, FairConnectionStore store) {
        super(config, store);
        this.mostPeers = mostPeers;
        store.onNewcomer(this::countHandshake);
    }

    /** Room for the handshakes that began since the list was emptied, and for those that were under way then. */
    static int connectionsSetting(int mostPeers) {
        return 2 * mostPeers;
    }

    private void countHandshake() {
        if (handshakes.incrementAndGet() % mostPeers == 0) {
            clearRecentHandshakes();
        }
    }
}
