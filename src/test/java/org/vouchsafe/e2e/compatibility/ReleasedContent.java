package org.vouchsafe.e2e.compatibility;

import java.util.Set;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.TestClock;

/** What is particular to the {@link ReleasedStore}s of one format version. */
interface ReleasedContent {
    /** The tables that have no row once a server of that version has started. */
    Set<String> emptyAtRest();

    /** The MASA does not listen, since it would then post to the stored webhooks. */
    void assertMasa(ApiClient api);

    /** The registrar does not listen yet. It trusts the factory, as its default manufacturer. */
    void assertRegistrar(Service registrar, Database store, Factory factory, TestClock clock);
}
