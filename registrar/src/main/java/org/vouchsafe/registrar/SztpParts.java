package org.vouchsafe.registrar;

import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.registrar.admin.StagingRoutes;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.https.SztpRoutes;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.onboarding.SztpAdmission;
import org.vouchsafe.registrar.pledges.Rulings;
import org.vouchsafe.registrar.status.Crls;
import org.vouchsafe.registrar.sztp.BootstrapServer;
import org.vouchsafe.registrar.sztp.MediaFiles;
import org.vouchsafe.registrar.sztp.OwnerCertificate;
import org.vouchsafe.registrar.sztp.OwnershipVouchers;
import org.vouchsafe.registrar.sztp.ProgressLog;
import org.vouchsafe.registrar.sztp.ProgressReports;
import org.vouchsafe.registrar.sztp.ReplyBudget;
import org.vouchsafe.registrar.sztp.SelfRedirect;
import org.vouchsafe.registrar.sztp.StagedDevices;
import org.vouchsafe.registrar.sztp.Staging;
import org.vouchsafe.registrar.sztp.SztpSettings;
import org.vouchsafe.server.node.Node;

/** Assembles the SZTP bootstrap server: the endpoints for devices and the endpoints for the operator. */
record SztpParts(SztpRoutes protocol, StagingRoutes api) {
    static SztpParts assemble(
            Node node,
            SztpSettings settings,
            Records records,
            OnboardingServices services,
            SztpAdmission admission,
            Rulings rulings,
            Optional<Crls> crls,
            Executor workers) {
        Manufacturers manufacturers = services.manufacturers();
        Trust trust = services.trust();
        StagedDevices store = new StagedDevices(node.database(), records.writes());
        ProgressLog log = new ProgressLog(node.database(), records.writes(), node.clock());
        Supplier<Credential> owner =
                OwnerCertificate.of(node, settings, services.issuer(), trust, records.certificates(), records.writes());
        OwnershipVouchers vouchers =
                new OwnershipVouchers(records.loaded(), owner, node::tls, trust, crls, node.clock());
        return new SztpParts(
                new SztpRoutes(
                        manufacturers,
                        new BootstrapServer(
                                settings,
                                admission,
                                store,
                                ReplyBudget.ofHeap(),
                                log,
                                vouchers,
                                new SelfRedirect(settings, node::tls, trust),
                                services,
                                workers),
                        new ProgressReports(admission, store, log, records.pledges(), node.incidents())),
                new StagingRoutes(
                        new Staging(store, records.loaded(), manufacturers, node.clock()),
                        store,
                        log,
                        new MediaFiles(settings, vouchers, manufacturers, rulings, trust),
                        manufacturers));
    }
}
