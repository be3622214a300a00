package org.vouchsafe.server;

import java.net.URI;

/** A MASA or a registrar, open on its folder. */
public interface Service extends AutoCloseable {
    /** Starts to serve, and gives the HTTPS address. */
    URI listen();

    /** Finishes the requests in progress, then closes the store and gives the folder back. */
    @Override
    void close();
}
