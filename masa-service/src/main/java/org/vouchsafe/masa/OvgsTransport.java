package org.vouchsafe.masa;

import java.net.URI;
import org.vouchsafe.masa.groups.Ovgs;
import org.vouchsafe.server.node.Node;

/**
 * Serves OVGS. It is implemented in another module, so that nothing of gRPC is loaded unless the settings ask for it.
 */
public interface OvgsTransport {
    /** Listens until the node's data directory is closed. Returns the address. */
    URI listen(Ovgs ovgs, OvgsSettings settings, Node node);
}
