package org.vouchsafe.server.node;

import java.net.URI;
import java.util.List;
import org.vouchsafe.server.api.ApiClient;

/** A MASA or a registrar, open on its folder. */
public interface Service extends AutoCloseable {
    /** Starts to serve, and gives the HTTPS address. */
    URI listen();

    /** Where else it listens, once it does. */
    default List<URI> otherAddresses() {
        return List.of();
    }

    /** Where its console is, once it listens. */
    URI console();

    /** Its admin API, as an administrator, with no network and whether or not it listens. */
    ApiClient api();

    /** Finishes the requests in progress, then closes the store and gives the folder back. */
    @Override
    void close();
}
