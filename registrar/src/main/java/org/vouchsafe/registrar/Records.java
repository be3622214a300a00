package org.vouchsafe.registrar;

import java.time.InstantSource;
import java.util.List;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.pledges.Agents;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.Denials;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.StoreFacts;
import org.vouchsafe.server.node.Node;
import org.vouchsafe.server.store.Database;

/** The classes that access the registrar's database. */
record Records(
        StoreFacts facts,
        LockedWrites writes,
        Pledges pledges,
        Allowlist allowlist,
        Denials denials,
        IssuedCertificates certificates,
        LoadedVouchers loaded,
        Agents agents) {
    static Records open(Node node, Manufacturers manufacturers, Supplier<List<Cert>> domain) {
        Database database = node.database();
        InstantSource clock = node.clock();
        StoreFacts facts = StoreFacts.open(database, clock);
        LockedWrites writes = new LockedWrites(database);
        node.home().onClose(writes::close);
        return new Records(
                facts,
                writes,
                new Pledges(database, writes, manufacturers, clock),
                new Allowlist(database),
                new Denials(database),
                new IssuedCertificates(database, clock),
                new LoadedVouchers(database, node::tls, domain, clock),
                new Agents(database, writes, clock));
    }
}
