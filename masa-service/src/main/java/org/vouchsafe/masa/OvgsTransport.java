package org.vouchsafe.masa;

import java.net.URI;
import org.vouchsafe.masa.groups.Ovgs;
import org.vouchsafe.server.node.Node;

/** Serves OVGS. It is another module's, so that nothing of gRPC is loaded unless the settings ask for it. */
public interface OvgsTransport {
    /** Starts to listen, until the node's folder is closed, and gives the address. */
    URI listen(Ovgs ovgs, OvgsSettings settings, Node node);
}
