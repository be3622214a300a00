package org.vouchsafe.cli.doctor;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.server.json.JsonBuilder;

/** The checks of who can get a voucher. */
record ProductChecks(Server server) {
    /** The names of the CAs that {@code masa device mint}, {@code masa bench}, {@code masa demo} and the test kit create. */
    private static final List<String> TEST_CAS =
            List.of("Vouchsafe Test IDevID CA", "Bench IDevID CA", "Example Devices IDevID CA");

    private static final String IDEVID_CAS = "idevid-cas";

    void claim(Consumer<Finding> report) {
        List<Server.Policy> products = server.products();
        boolean anyCa =
                products.stream().anyMatch(product -> !product.idevidCas().isEmpty());
        for (Server.Policy product : products) {
            if (claimOf(product) == Product.ClaimPolicy.OPEN) {
                String open = "The product " + product.name() + " has claim set to open";
                Finding finding = anyCa && product.idevidCas().isEmpty()
                        ? Finding.note(open + ", but it trusts no IDevID CA yet.")
                        : Finding.unsafe(
                                open
                                        + ", so anyone with physical or local network access to a device that has no recorded owner can get a voucher for it, even after it has been deployed.");
                report.accept(set(
                        finding.caution(
                                "With owner-only, a device gets no voucher until its owner is recorded, including devices that have shipped. If you do not record every sale, use first-claim instead, which keeps a device with the first domain that onboards it."),
                        product,
                        "claim",
                        "owner-only"));
            }
        }
    }

    void testCa(Consumer<Finding> report) {
        for (Server.Policy product : server.products()) {
            for (Cert ca : product.idevidCas()) {
                if (isTestCa(ca)) {
                    report.accept(distrust(product, ca));
                }
            }
        }
    }

    void verification(Consumer<Finding> report) {
        if (server.setting("revocation.fetch")
                .filter(value -> !Values.flag(value))
                .isPresent()) {
            Finding finding = server.setting("revocation.crl-files").isPresent()
                    ? Finding.note("revocation.fetch is false, so only the CRLs in revocation.crl-files are checked.")
                    : Finding.unsafe(
                            "revocation.fetch is false and there are no revocation.crl-files, so revoked certificates are accepted.");
            report.accept(finding.caution(
                            "The server then has to reach the CRL and OCSP URLs in certificates, or those requests get 503. Without network access, list CRLs in revocation.crl-files instead.")
                    .configure(new JsonBuilder().put("fetch", true), "revocation"));
        }
        if (server.setting("revocation.on-failure")
                .filter("allow"::equalsIgnoreCase)
                .isPresent()) {
            report.accept(Finding.unsafe(
                            "revocation.on-failure is allow, so a revoked certificate is accepted while its CRL or OCSP server is unreachable.")
                    .caution("Those requests then get 503 until the CRL or OCSP server is reachable again.")
                    .configure(new JsonBuilder().put("on-failure", "refuse"), "revocation"));
        }
        for (Server.Policy product : server.products()) {
            if (product.flag("allow-logged") && claimOf(product) != Product.ClaimPolicy.OWNER_ONLY) {
                report.accept(set(
                        Finding.unsafe(
                                        "The product " + product.name()
                                                + " has allow-logged: true, so the serial number alone is enough to get a voucher for a device that has no owner.")
                                .caution(
                                        "Registrars that do not enclose the pledge's signed request are then refused for such devices."),
                        product,
                        "allow-logged",
                        "false"));
            }
            if (product.flag("ignore-idevid-expiry")) {
                report.accept(set(
                        Finding.note("The product " + product.name()
                                        + " accepts expired IDevIDs (ignore-idevid-expiry).")
                                .caution(
                                        "Shipped devices whose IDevID has expired can then no longer be onboarded. Keep the setting if there are any."),
                        product,
                        "ignore-idevid-expiry",
                        "false"));
            }
        }
    }

    /** A CA can be trusted in two ways at once, and each has to be undone. */
    private Finding distrust(Server.Policy product, Cert ca) {
        Finding finding = Finding.unsafe("The product " + product.name() + " trusts the test CA " + ca
                        + ". Whoever has its key can create devices that this MASA accepts.")
                .caution(
                        "Devices with an IDevID from this CA then get no vouchers, so make sure that none has shipped. `masa device mint` without --ca-cert trusts its test CA again.");
        if (product.name().equals(Product.DEFAULT)) {
            for (Path file : filesOfCommandLineCas()) {
                List<Cert> held = KeyFiles.certificates(file);
                if (held.contains(ca)) {
                    finding = held.size() == 1
                            ? finding.run("Delete the copy that --idevid-ca made:", "rm " + ShellText.quote(file))
                            : finding.step("Remove that certificate from " + file + ", and keep the others.");
                    finding = finding.step("Restart the server, without --idevid-ca for this CA.");
                }
            }
        }
        boolean listed = product.settings().stream()
                .anyMatch(setting -> setting.key().equals(IDEVID_CAS)
                        && !setting.origin().equals("--idevid-ca")
                        && setting.value().contains(ca.toString()));
        if (listed) {
            return unlist(finding, product);
        }
        return finding.fix().isEmpty()
                ? finding.step(
                        "Its copy in idevid-cas/ has been deleted. Restart the server, without --idevid-ca for this CA.")
                : finding;
    }

    private Finding unlist(Finding finding, Server.Policy product) {
        if (isInSettingsFile(product)) {
            return finding.step("In masa.yaml, remove that CA from products." + product.name()
                    + ".idevid-cas, keeping the others, and restart the server.");
        }
        String command = "product set " + ShellText.quote(product.name());
        List<String> kept = product.idevidCas().stream()
                .filter(ca -> !isTestCa(ca))
                .map(Cert::toString)
                .toList();
        if (kept.isEmpty()) {
            return finding.run(
                    "Remove the product's test CAs; it has no others:",
                    ShellText.masa(server.dir(), command + " idevid-cas="));
        }
        // The command is not run if the file is missing, since an empty value would remove every CA.
        return finding.step(
                        "The next command replaces all of the product's CAs, and devices under one that is left out get no vouchers. Save these in real-cas.pem (`masa product show --json` has them as PEM): "
                                + String.join("; ", kept) + ".")
                .run(
                        "Replace the list:",
                        "test -s real-cas.pem && "
                                + ShellText.masa(server.dir(), command + " \"idevid-cas=$(cat real-cas.pem)\""));
    }

    /** A product in masa.yaml can be changed only there. Adding any other to the file would hide its stored settings. */
    private Finding set(Finding finding, Server.Policy product, String key, String value) {
        return isInSettingsFile(product)
                ? finding.configure(new JsonBuilder().put(key, value), "products", product.name())
                : finding.run(
                        "Change the product; this takes effect at once:",
                        ShellText.masa(
                                server.dir(),
                                "product set " + ShellText.quote(product.name()) + " " + key + "=" + value));
    }

    private boolean isInSettingsFile(Server.Policy product) {
        return server.settingsFile().section("products").keys().contains(product.name());
    }

    private List<Path> filesOfCommandLineCas() {
        Path copies = server.dir().resolve(IDEVID_CAS);
        return Files.isDirectory(copies) ? Folders.filesIn(copies) : List.of();
    }

    private static Product.ClaimPolicy claimOf(Server.Policy product) {
        return Values.choice(product.value("claim"), Product.ClaimPolicy.class);
    }

    private static boolean isTestCa(Cert ca) {
        return TEST_CAS.stream().anyMatch(ca.subject().toString()::contains);
    }
}
