package org.vouchsafe.registrar.ca;

import java.net.URI;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.settings.Fields;

/**
 * The CRL and OCSP URLs that go into certificates from the registrar's own CAs. They also determine the scope of its
 * CRLs.
 */
public final class StatusPoints {
    /** The prefix of the name of a CA that a registrar created for itself. */
    public static final String OWN_CA_NAME = "Vouchsafe Domain CA ";

    private static final String CA = "{ca}";

    private final Optional<String> crlUrl;
    private final Optional<URI> ocspUrl;
    private final boolean dedicated;
    private final Supplier<UUID> store;

    /**
     * If no CRL URL is configured, the database's UUID identifies the CRL, because another registrar under the same CA
     * has a different CRL.
     */
    public StatusPoints(Fields settings, Supplier<UUID> store) {
        this.store = store;
        Fields section = settings.section("ldevid");
        crlUrl = section.parsed("crl-url", text -> {
            Values.webUrl(text.replace(CA, "ca"));
            return text;
        });
        ocspUrl = section.parsed("ocsp-url", Values::webUrl);
        dedicated = section.flag("dedicated-ca", false);
    }

    /**
     * Whether every certificate that the CA signs is recorded in this database, so that our CRL can cover all of them.
     */
    public boolean isDedicated(Cert ca) {
        return dedicated || isBuiltIn(ca);
    }

    public static boolean isBuiltIn(Cert ca) {
        return ca.isSelfIssued()
                && ca.subject()
                        .attribute("2.5.4.3")
                        .filter(name -> name.startsWith(OWN_CA_NAME))
                        .isPresent();
    }

    /**
     * The CRL distribution point. A shared CA always has one, because it separates our certificates from the CA's other
     * certificates.
     */
    public Optional<URI> crlPoint(Cert ca) {
        return crlUrl.map(url -> Values.webUrl(url.replace(CA, CaId.of(ca).text())))
                .or(() -> isDedicated(ca) ? Optional.empty() : Optional.of(URI.create("urn:uuid:" + store.get())));
    }

    Optional<URI> ocspUrl() {
        return ocspUrl;
    }
}
