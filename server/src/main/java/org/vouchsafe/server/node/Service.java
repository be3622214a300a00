package org.vouchsafe.server.node;

import java.net.URI;
import java.util.List;
import org.vouchsafe.server.api.ApiClient;

/** A MASA or a registrar that has opened its data directory. */
public interface Service extends AutoCloseable {
    /** Starts to serve, and returns the HTTPS address. */
    URI listen();

    /** The other addresses that the service listens on, once it has started. */
    default List<URI> otherAddresses() {
        return List.of();
    }

    /** Where its console is, once it listens. */
    URI console();

    /**
     * An in-process client for the admin API, with administrator rights. It works whether or not the service is
     * listening.
     */
    ApiClient api();

    /** Finishes the requests in progress, then closes the database and unlocks the data directory. */
    @Override
    void close();
}
