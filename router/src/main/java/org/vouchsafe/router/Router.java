package org.vouchsafe.router;

import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.interfaces.internal.Constraints;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.Node;

/**
 * A simulated router with Ethernet ports. It keeps its configuration in memory, starts no thread until {@link #serve}
 * is called, and is thread-safe.
 */
public final class Router {
    private final Device device;

    /** A saved copy of the running configuration. */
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
     * Merges a JSON or XML file into the running configuration, or replaces the running configuration with it. The
     * ports remain in both cases.
     *
     * @return the names of the file's top-level nodes that the router ignored because it does not implement them
     * @throws MalformedException if the file is invalid, with the path of the invalid node. The configuration is then
     *     unchanged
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
     * Serves RESTCONF until the returned server is closed.
     *
     * @param clientAnchors the trust anchors for client certificates. If the list is empty, clients are not
     *     authenticated
     * @throws IllegalArgumentException if there are no trust anchors and the address is not a loopback address
     */
    public RestconfServer serve(InetSocketAddress address, Credential tls, List<Cert> clientAnchors) {
        return new RestconfServer(device, address, tls, clientAnchors);
    }

    /** Simulates a frame arriving at a port. Returns the interface that receives it, or empty if it is dropped. */
    public Optional<Delivery> receive(String port, Frame frame) {
        return device.with((datastores, chassis, now) -> Forwarding.receive(chassis.port(port), frame, now));
    }

    /** Sends a frame from an interface. Returns the port and tags with which it leaves, or empty if it is dropped. */
    public Optional<Delivery> send(String interfaceName, Frame frame) {
        return device.with((datastores, chassis, now) -> Forwarding.send(chassis.named(interfaceName), frame, now));
    }

    /** Sets whether a port has a carrier signal. */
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
