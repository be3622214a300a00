package org.vouchsafe.registrar.sztp;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.ServerNames;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.RedirectInformation;

/** The top-level {@code sztp} section of the settings, and each manufacturer's {@code sztp} section. */
public final class SztpSettings {
    private final Optional<RedirectInformation.Server> address;
    private final Optional<Supplier<Credential>> owner;
    private final Duration ownerLifetime;
    private final Dialect common;
    private final Map<String, Dialect> byManufacturer = new HashMap<>();

    /** When data is signed for a device that already trusts this server's TLS certificate. */
    enum Sign {
        /** Sign if a usable voucher is available. */
        WHEN_POSSIBLE,
        /** Always sign, and refuse the device if that is not possible. */
        ALWAYS,
        /** Never: only a device that sends signed-data-preferred gets signed data. */
        ON_REQUEST
    }

    /** What one manufacturer's devices need. */
    record Dialect(
            Sign sign,
            boolean redirectsToSelf,
            ConveyedArtifact.ContentType contentType,
            boolean asksForCsr,
            Optional<Integer> enterpriseNumber) {
        private static final Dialect DEFAULT =
                new Dialect(Sign.WHEN_POSSIBLE, true, ConveyedArtifact.ContentType.JSON, true, Optional.empty());

        private Dialect overriddenBy(Fields fields) {
            return new Dialect(
                    fields.choice("sign", sign),
                    fields.flag("redirect-to-self", redirectsToSelf),
                    fields.choice("content-type", contentType),
                    fields.flag("csr", asksForCsr),
                    fields.parsed("enterprise-number", SztpSettings::enterpriseNumber)
                            .or(() -> enterpriseNumber));
        }
    }

    public SztpSettings(Fields settings, KeyRing keys) {
        Fields shared = settings.section("sztp");
        address = shared.parsed("url", url -> RedirectInformation.Server.at(url, List.of()));
        owner = CredentialFiles.readIfGiven(shared.section("owner")).<Supplier<Credential>>map(keys::add);
        ownerLifetime = shared.parsed("owner-lifetime", SztpSettings::lifetime, "30d");
        common = Dialect.DEFAULT.overriddenBy(shared);
        Fields manufacturers = settings.section("manufacturers");
        manufacturers
                .keys()
                .forEach(name -> byManufacturer.put(
                        name, common.overriddenBy(manufacturers.section(name).section("sztp"))));
    }

    public static int enterpriseNumber(String text) {
        return (int) Values.number(text, 0, Integer.MAX_VALUE);
    }

    /** The owner certificate that the operator has configured, if the registrar is not to issue its own. */
    public Optional<Supplier<Credential>> owner() {
        return owner;
    }

    /** Throws unless devices would accept this certificate at the address that they are sent to. */
    public void requireServedBy(Cert tls, Fields settings) {
        if (address.filter(server -> !ServerNames.fits(tls, server.url())).isPresent()) {
            throw settings.section("sztp")
                    .fault(
                            "url",
                            "the registrar's certificate is not valid for this host, only for "
                                    + String.join(", ", tls.hosts()) + ". Devices would refuse it");
        }
    }

    Optional<RedirectInformation.Server> address() {
        return address;
    }

    Duration ownerLifetime() {
        return ownerLifetime;
    }

    Dialect of(String manufacturer) {
        return byManufacturer.getOrDefault(manufacturer, common);
    }

    private static Duration lifetime(String text) {
        Duration lifetime = Values.span(text);
        if (lifetime.compareTo(Duration.ofHours(1)) < 0
                || lifetime.compareTo(CertificateTemplate.LONGEST_FOR_AGENT) > 0) {
            throw new MalformedException(
                    "has to be between 1h and " + CertificateTemplate.LONGEST_FOR_AGENT.toDays() + "d");
        }
        return lifetime;
    }
}
