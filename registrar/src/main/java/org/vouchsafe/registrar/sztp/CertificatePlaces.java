package org.vouchsafe.registrar.sztp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.sztp.Keystore;
import org.vouchsafe.sztp.OnboardingInformation;

/** Where a device's LDevID and the domain's CAs go in its onboarding information, which RFC 9646 section 2.2 leaves open. */
record CertificatePlaces(OnboardingInformation staged) {
    static final String LDEVID = "{{ldevid}}";
    static final String DOMAIN_CAS = "{{domain-cas}}";
    static final Pattern MARKER = Pattern.compile(Pattern.quote(LDEVID) + "|" + Pattern.quote(DOMAIN_CAS));

    /** Whether the staged data has the LDevID placeholder, and so cannot be used without an LDevID. */
    boolean needLdevid() {
        return staged.files().anyMatch(file -> Template.latin1(file).contains(LDEVID));
    }

    /**
     * Whether the staged data can carry an LDevID. YANG data can carry it in a keystore, unless the operator's
     * configuration already has a keystore or truststore.
     */
    boolean takeLdevid() {
        return needLdevid()
                || staged.configuration()
                        .map(OnboardingInformation.Configuration::content)
                        .filter(file -> InterfaceConfig.isYang(file)
                                && Stream.of("ietf-keystore", "ietf-truststore")
                                        .noneMatch(Template.latin1(file)::contains))
                        .isPresent();
    }

    /** The chain is the LDevID with the CAs above it, or empty. */
    OnboardingInformation fill(List<Cert> chain, List<Cert> domainCas) {
        boolean inKeystore = !chain.isEmpty() && !needLdevid();
        return staged.map(script -> fill(script, Syntax.SCRIPT, chain, domainCas), file -> {
            Bytes filled = fill(file, Syntax.ofConfiguration(file), chain, domainCas);
            return inKeystore ? new Keystore(chain, domainCas).addTo(filled) : filled;
        });
    }

    private static Bytes fill(Bytes file, Syntax syntax, List<Cert> chain, List<Cert> domainCas) {
        return Bytes.of(Template.latin1(file)
                .replace(LDEVID, pem(chain, syntax))
                .replace(DOMAIN_CAS, pem(domainCas, syntax))
                .getBytes(ISO_8859_1));
    }

    private static String pem(List<Cert> certificates, Syntax syntax) {
        return syntax.escaped(
                certificates.stream().map(Cert::pem).collect(joining()).strip());
    }
}
