package org.vouchsafe.server.node;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.restconf.OperationalState;
import org.vouchsafe.server.restconf.YangModule;
import org.vouchsafe.server.store.Sql;

/**
 * What one kind of server serves, beyond what both do.
 *
 * @param protocol the endpoints for pledges and registrars
 * @param api the endpoints for holders of a token
 * @param locks takes the locks that the protocol needs, to see whether the server is ready
 * @param modules what the YANG Library and /restconf/operations list, beyond what both servers have
 */
public record ServedRoutes(
        List<Object> protocol,
        List<Object> api,
        List<Screen> screens,
        Supplier<OperationalState> state,
        Consumer<Sql> locks,
        List<YangModule> modules) {}
