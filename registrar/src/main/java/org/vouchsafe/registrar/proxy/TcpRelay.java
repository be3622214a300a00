package org.vouchsafe.registrar.proxy;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.server.http.ProxyHeader;

/** Relays TLS: a circuit proxy, as in RFC 8995 section 4. */
public final class TcpRelay implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(TcpRelay.class);
    private static final int CONNECT_MILLIS = 5000;

    private final ServerSocket front = new ServerSocket();
    private final InetSocketAddress registrar;
    private final Circuits circuits;
    private final boolean proxyProtocol;
    private final ThreadFactory threads = Threads.named("tcp-relay");

    /** Starts relaying. */
    public TcpRelay(InetSocketAddress address, InetSocketAddress registrar, Circuits circuits) throws IOException {
        this(address, registrar, circuits, false);
    }

    /** Starts relaying, and optionally sends each pledge's address to the registrar in a PROXY protocol header. */
    public TcpRelay(InetSocketAddress address, InetSocketAddress registrar, Circuits circuits, boolean proxyProtocol)
            throws IOException {
        this.proxyProtocol = proxyProtocol;
        this.registrar = registrar;
        this.circuits = circuits;
        front.bind(address);
        threads.newThread(this::accept).start();
    }

    public int port() {
        return front.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        front.close();
    }

    private void accept() {
        while (!front.isClosed()) {
            try {
                Socket pledge = front.accept();
                if (circuits.tryOpen(pledge.getInetAddress())) {
                    threads.newThread(() -> relay(pledge)).start();
                } else {
                    pledge.close();
                }
            } catch (IOException e) {
                LOG.debug("a connection was not accepted", e);
            }
        }
    }

    private void relay(Socket accepted) {
        try (Socket pledge = accepted;
                Socket back = new Socket()) {
            back.connect(registrar, CONNECT_MILLIS);
            if (proxyProtocol) {
                back.getOutputStream()
                        .write(ProxyHeader.write(
                                        (InetSocketAddress) pledge.getRemoteSocketAddress(),
                                        (InetSocketAddress) pledge.getLocalSocketAddress())
                                .toArray());
            }
            AtomicLong usedAt = new AtomicLong(System.nanoTime());
            Thread outwards = threads.newThread(() -> pump(back, pledge, usedAt));
            outwards.start();
            threads.newThread(() -> pump(pledge, back, usedAt)).start();
            // Socket writes have no timeout, so if a peer stops reading, only closing the sockets ends its circuit.
            while (outwards.isAlive()
                    && !front.isClosed()
                    && System.nanoTime() - usedAt.get() < circuits.idle().toNanos()) {
                outwards.join(250);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException e) {
            LOG.warn("the registrar cannot be reached: {}", e.getMessage());
        } finally {
            circuits.closed(accepted.getInetAddress());
        }
    }

    /** Copies bytes until the source closes, and then shuts down the output to the other side. */
    private static void pump(Socket from, Socket to, AtomicLong usedAt) {
        byte[] buffer = new byte[8192];
        try {
            try {
                to.setTcpNoDelay(true);
                InputStream in = from.getInputStream();
                for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                    usedAt.set(System.nanoTime());
                    to.getOutputStream().write(buffer, 0, count);
                }
            } finally {
                to.shutdownOutput();
            }
        } catch (IOException e) {
            LOG.debug("a relayed connection ended", e);
        }
    }
}
