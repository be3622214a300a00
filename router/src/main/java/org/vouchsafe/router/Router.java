package org.vouchsafe.router;

import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.interfaces.internal.Constraints;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.Node;

/**
 * A simulated router with Ethernet ports. It keeps its configuration in memory, starts no thread until it {@linkplain
 * #serve serves}, and may be used from several threads.
 */
public final class Router {
    private final Device device;

    /** The running configuration as it once was. */
    public static final class Checkpoint {
        private final Device device;
        private final Datastores saved;

        private Checkpoint(Device device) {
            this.device = device;
            saved = device.datastores();
        }

        /** Undoes every later change of the configuration. */
        public void restore() {
            device.edit(current -> saved);
        }
    }

    /** A router whose ports have carrier, and whose running configuration is empty. */
    public Router(List<String> portNames, InstantSource clock) {
        device = new Device(portNames, clock);
    }

    /**
     * Merges a file of JSON or XML into the running configuration, or replaces that. The ports stay either way.
     *
     * @return the names of the file's top-level nodes that the router does not implement, and has ignored
     * @throws MalformedException with the path of the node that is wrong; nothing has changed then
     */
    public List<String> configure(Bytes file, boolean replace) {
        try {
            Encoding.Contents contents = Encoding.of(file).readDatastore(file);
            Node written = contents.root();
            device.edit(current ->
                    current.commit(replace ? written : current.running().merge(written), written, false));
            return contents.otherNodes();
        } catch (DataException e) {
            throw e.malformed();
        }
    }

    public Checkpoint checkpoint() {
        return new Checkpoint(device);
    }

    public InterfaceConfig running() {
        return InterfaceConfig.read(Constraints.write(device.datastores().running(), Encoding.JSON));
    }

    /** A line for each interface, for people to read. The wording may change. */
    public List<String> summary() {
        return device.with(Summary::of);
    }

    /**
     * Serves RESTCONF until the result is closed.
     *
     * @param clientAnchors a client needs a certificate under one of these; with none, anyone is admitted
     * @throws IllegalArgumentException if there are no anchors and the address is not a loopback address
     */
    public RestconfServer serve(InetSocketAddress address, Credential tls, List<Cert> clientAnchors) {
        return new RestconfServer(device, address, tls, clientAnchors);
    }

    /** Lets a frame arrive at a port, and says which interface takes it. If it is dropped, none does. */
    public Optional<Delivery> receive(String port, Frame frame) {
        return device.with((datastores, chassis, now) -> Forwarding.receive(chassis.port(port), frame, now));
    }

    /** Sends a frame from an interface, and says how it leaves the port, unless it is dropped. */
    public Optional<Delivery> send(String interfaceName, Frame frame) {
        return device.with((datastores, chassis, now) -> Forwarding.send(chassis.named(interfaceName), frame, now));
    }

    /** Gives a port its signal, or takes it away. */
    public void setCarrier(String port, boolean present) {
        device.carrier(port, present);
    }

    public LinkState link(String port) {
        return device.with(
                (datastores, chassis, now) -> chassis.port(port).link().state(now));
    }

    /** Whether an interface's {@code oper-status} is {@code up}. */
    public boolean isUp(String interfaceName) {
        return device.with(
                (datastores, chassis, now) -> chassis.named(interfaceName).isUp(now));
    }
}
