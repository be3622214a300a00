package org.vouchsafe.cli.doctor;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.vouchsafe.server.node.KeyRing;

/**
 * One named check.
 *
 * @param name as {@code --skip} and the JSON output have it
 * @param passed what is reported if it finds nothing
 * @param look reports each finding; it throws if it cannot finish
 */
record Check(String name, String passed, Consumer<Consumer<Finding>> look) {
    /** In the order in which the fixes are best applied: keys are replaced while the roots are at hand, and the roots are gone before the first backup. */
    static List<Check> all(Server server, Instant now) {
        StateChecks state = new StateChecks(server);
        ProductChecks products = new ProductChecks(server);
        KeyChecks keys = new KeyChecks(server, now);
        FileChecks files = new FileChecks(server);
        return List.of(
                new Check(
                        "pending-changes",
                        "No upgrade or change of settings is waiting for a restart.",
                        state::pendingChanges),
                new Check("audit-log", "The audit log is intact.", state::auditLog),
                new Check("incidents", "No incident is open.", state::incidents),
                new Check("claim", "No product has claim set to open.", products::claim),
                new Check("test-ca", "No test CA created by Vouchsafe is trusted.", products::testCa),
                new Check("verification", "No verification is turned off.", products::verification),
                new Check("admin-listener", "The admin API has its own listener.", state::adminListener),
                new Check("shared-root", "The TLS key cannot sign vouchers.", keys::sharedRoot),
                new Check("tls-name", "The TLS certificate has a name other than localhost.", keys::tlsName),
                new Check(
                        "key-expiry",
                        "Every key is usable, and valid for more than " + KeyRing.WARNING.toDays() + " days.",
                        keys::expiry),
                new Check("signing-key", "The keys that sign vouchers are encrypted or in an HSM.", keys::signingKey),
                new Check(
                        "root-key",
                        "No root CA's private key is in the data directory.",
                        new RootKeyCheck(server)::look),
                new Check("admin-token", "The file admin-token has been removed.", files::adminToken),
                new Check(
                        "permissions", "Other users cannot access the data directory or the keys.", files::permissions),
                new Check("backup", "There is a recent scheduled backup.", new BackupCheck(server, now)::look));
    }

    /** At least one finding. What was found before a failure is kept, and a check that failed is never reported as passed. */
    List<Finding> run() {
        List<Finding> findings = new ArrayList<>();
        try {
            look.accept(findings::add);
        } catch (RuntimeException e) {
            String cause = requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
            findings.add(Finding.of(
                    Finding.Status.NOT_CHECKED,
                    "This check could not be completed: " + cause + (cause.endsWith(".") ? "" : ".")));
        }
        return findings.isEmpty() ? List.of(Finding.of(Finding.Status.OK, passed)) : findings;
    }
}
