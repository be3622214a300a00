package org.vouchsafe.server.http;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Optional;
import org.glassfish.grizzly.Buffer;
import org.glassfish.grizzly.Connection;
import org.glassfish.grizzly.Grizzly;
import org.glassfish.grizzly.attributes.Attribute;
import org.glassfish.grizzly.filterchain.BaseFilter;
import org.glassfish.grizzly.filterchain.FilterChainBuilder;
import org.glassfish.grizzly.filterchain.FilterChainContext;
import org.glassfish.grizzly.filterchain.NextAction;
import org.glassfish.grizzly.ssl.SSLBaseFilter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Strips the PROXY header from a listed proxy's connection before TLS sees it. The header is required and never
 * auto-detected, because behind a proxy that sent no header, a client could forge one.
 */
final class ProxyProtocolFilter extends BaseFilter {
    private static final Logger LOG = LoggerFactory.getLogger(ProxyProtocolFilter.class);
    private static final Attribute<byte[]> ARRIVED =
            Grizzly.DEFAULT_ATTRIBUTE_BUILDER.createAttribute(ProxyProtocolFilter.class.getName() + ".arrived");
    private static final Attribute<InetAddress> CLIENT =
            Grizzly.DEFAULT_ATTRIBUTE_BUILDER.createAttribute(ProxyProtocolFilter.class.getName() + ".client");

    private final Networks proxies;
    private final Connections connections;

    ProxyProtocolFilter(Networks proxies, Connections connections) {
        this.proxies = proxies;
        this.connections = connections;
    }

    /**
     * Empty unless the connection began with a PROXY header. If the header specified no client, this is the proxy's
     * address.
     */
    static Optional<InetAddress> clientOf(Connection<?> connection) {
        return Optional.ofNullable(CLIENT.get(connection));
    }

    void install(FilterChainBuilder filters) {
        if (!proxies.isEmpty()) {
            filters.add(filters.indexOfType(SSLBaseFilter.class), this);
        }
    }

    @Override
    public NextAction handleRead(FilterChainContext context) {
        Connection<?> connection = context.getConnection();
        InetAddress peer = ((InetSocketAddress) connection.getPeerAddress()).getAddress();
        if (clientOf(connection).isPresent() || !proxies.has(peer)) {
            return context.getInvokeAction();
        }
        Buffer input = context.getMessage();
        int start = input.position();
        byte[] before = Optional.ofNullable(ARRIVED.remove(connection)).orElse(new byte[0]);
        byte[] arrived = Arrays.copyOf(before, Math.min(before.length + input.remaining(), ProxyHeader.MAX_BYTES));
        input.get(arrived, before.length, arrived.length - before.length);
        Optional<ProxyHeader> header;
        try {
            header = ProxyHeader.read(arrived);
        } catch (MalformedException e) {
            LOG.warn(
                    "closed a connection from {}, which is listed in proxy-protocol: {}",
                    peer.getHostAddress(),
                    e.getMessage());
            connection.terminateSilently();
            return context.getStopAction();
        }
        if (header.isEmpty()) {
            ARRIVED.set(connection, arrived);
            return context.getStopAction();
        }
        CLIENT.set(connection, header.get().client().orElse(peer));
        header.get().client().ifPresent(client -> connections.chargeTo(client, connection));
        input.position(start + header.get().length() - before.length);
        return input.hasRemaining() && connection.isOpen() ? context.getInvokeAction() : context.getStopAction();
    }
}
