package org.vouchsafe.registrar.proxy;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.server.Threads;

/** Relays TLS: a circuit proxy, as in RFC 8995 section 4. */
public final class TcpRelay implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(TcpRelay.class);
    private static final int CONNECT_MILLIS = 5000;

    private final ServerSocket front = new ServerSocket();
    private final InetSocketAddress registrar;
    private final Circuits circuits;
    private final ThreadFactory threads = Threads.named("tcp-relay");

    /** Starts relaying. */
    public TcpRelay(InetSocketAddress address, InetSocketAddress registrar, Circuits circuits) throws IOException {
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
            AtomicLong usedAt = new AtomicLong(System.nanoTime());
            threads.newThread(() -> pump(pledge, back, usedAt)).start();
            pump(back, pledge, usedAt);
        } catch (IOException e) {
            LOG.warn("the registrar cannot be reached: {}", e.getMessage());
        } finally {
            circuits.closed(accepted.getInetAddress());
        }
    }

    /** Until its side ends, or neither has sent anything for the idle time. */
    private void pump(Socket from, Socket to, AtomicLong usedAt) {
        byte[] buffer = new byte[8192];
        try {
            from.setSoTimeout(250);
            to.setTcpNoDelay(true);
            for (int count = 0;
                    count >= 0
                            && !front.isClosed()
                            && System.nanoTime() - usedAt.get()
                                    < circuits.idle().toNanos();
                    count = read(from, buffer)) {
                if (count > 0) {
                    usedAt.set(System.nanoTime());
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
            to.shutdownOutput();
        } catch (IOException e) {
            LOG.debug("a circuit ended", e);
        }
    }

    private static int read(Socket from, byte[] buffer) throws IOException {
        try {
            return from.getInputStream().read(buffer);
        } catch (SocketTimeoutException quiet) {
            return 0;
        }
    }
}
