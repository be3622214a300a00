package org.vouchsafe.registrar.manufacturer;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.CaCertificates;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.voucher.MasaUri;

/**
 * A device manufacturer that the registrar trusts.
 *
 * @param waitsForCloudAuditLog whether a device with a cloud registrar's voucher has to wait while its MASA is
 *     unreachable
 * @param masaUrl overrides the MASA URL in the manufacturer's IDevIDs
 */
public record Manufacturer(
        String name,
        List<Cert> idevidCas,
        boolean ignoresIdevidExpiry,
        SerialNumberRule serialRule,
        boolean hasAuditLog,
        boolean waitsForCloudAuditLog,
        boolean reportsVoucherStatus,
        boolean reenrollsWithIdevid,
        Optional<MasaUri> masaUrl,
        MasaClient masa) {
    /**
     * Reads a manufacturer's settings.
     *
     * @param own the registrar's credential, used as the TLS client credential for the MASA unless the settings specify
     *     another
     */
    public static Manufacturer read(
            String name,
            Fields fields,
            Supplier<Credential> own,
            KeyRing keys,
            List<Cert> moreIdevidCas,
            List<Cert> moreMasaCas) {
        List<Cert> idevidCas = Stream.concat(fields.certificates("idevid-cas").stream(), moreIdevidCas.stream())
                .distinct()
                .toList();
        List<Cert> masaCas = Stream.concat(fields.certificates("masa-cas").stream(), moreMasaCas.stream())
                .distinct()
                .toList();
        Supplier<Credential> credential = CredentialFiles.readIfGiven(fields.section("client"))
                .<Supplier<Credential>>map(keys::add)
                .orElse(own);
        return new Manufacturer(
                name,
                fields.about("idevid-cas", () -> CaCertificates.only(idevidCas)),
                fields.flag("ignore-idevid-expiry", false),
                SerialNumberRule.read(fields),
                fields.flag("audit-log", true),
                fields.flag("require-cloud-audit-log", false),
                fields.flag("voucher-status", true),
                fields.flag("reenroll-with-idevid", false),
                fields.parsed("masa-url", MasaUri::parse),
                new MasaClient(masaCas, credential, fields.parsed("timeout", Values::span, "20s")));
    }
}
