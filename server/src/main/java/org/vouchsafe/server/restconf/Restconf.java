package org.vouchsafe.server.restconf;

import java.net.URI;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.server.BackgroundTasks;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

/** One server's RESTCONF, put together. Its endpoints have to be served with a {@link Gate}. */
public final class Restconf {
    private final List<Object> routes;
    private final EventStream stream;

    /**
     * What one kind of server has of its own.
     *
     * @param role "masa" or "registrar"
     * @param modules those beyond the ones that both have
     */
    public record Server(String role, Supplier<OperationalState> state, List<YangModule> modules) {}

    /** The address is the one at which clients reach this listener. */
    public Restconf(
            Server server,
            Gate gate,
            Supplier<URI> address,
            Incidents incidents,
            BackgroundTasks tasks,
            InstantSource clock) {
        Modules modules = new Modules(server.modules());
        Library library = new Library(modules, address);
        YangXml xml = new YangXml(modules);
        Supplier<JsonBuilder> state = () -> server.state()
                .get()
                .tree(
                        server.role(),
                        Page.all(page -> incidents.list(Optional.of(false), page))
                                .toList());
        stream = new EventStream(gate, incidents, library, xml, tasks, clock);
        routes = List.of(
                new HostMeta(),
                new DataRoutes(gate, modules, new Datastore(library, address, state, new IncidentTree(incidents))),
                new IncidentOperations(incidents, xml),
                new StreamRoutes(stream));
    }

    /** For the listener that takes tokens. */
    public List<Object> routes() {
        return routes;
    }

    /**
     * For a listener that only devices use: the host-meta resource that points to the RESTCONF root, if the server has
     * its own operations there.
     */
    public static List<Object> discovery(List<YangModule> modules) {
        return modules.stream().allMatch(module -> module.operations().isEmpty()) ? List.of() : List.of(new HostMeta());
    }

    /** Ends every subscription. A closing listener would otherwise wait for them. */
    public void close() {
        stream.close();
    }
}
