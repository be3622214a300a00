package org.vouchsafe.registrar.upstream;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.node.Secrets;
import org.vouchsafe.server.settings.Fields;

/**
 * The section {@code ca.upstream}.
 *
 * @param cas the issuing CA, followed in any order by the CAs above it and the former CAs
 * @param serverCas the trust anchors for the server's TLS certificate
 * @param client the credential for TLS client authentication and CMP signatures; by default the registrar's TLS
 *     credential
 * @param signers certificates that may sign CMP replies, beside the CAs and their RAs
 * @param authorization the value of the HTTP Authorization header
 */
public record UpstreamSettings(
        Protocol protocol,
        URI url,
        List<Cert> cas,
        List<Cert> serverCas,
        Optional<Supplier<Credential>> client,
        List<Cert> signers,
        Optional<String> authorization,
        Duration timeout) {
    public enum Protocol {
        EST,
        CMP
    }

    /** Reads the section from the complete settings, and refuses other settings that would need a CA key. */
    public static UpstreamSettings read(Fields settings, KeyRing keys) {
        Fields ca = settings.section("ca");
        refuse(ca, "a registrar with an upstream CA holds no CA key", "certificate", "key", "pkcs11");
        refuse(settings, "under an upstream CA, list former CAs in ca.upstream.certificates", "former-cas");
        refuse(
                settings.section("ldevid"),
                "the upstream CA publishes revocations and sets their URLs",
                "crl-url",
                "ocsp-url",
                "dedicated-ca");
        if (!settings.has("tls")) {
            throw settings.fault(
                    "tls",
                    "is missing. With ca.upstream the registrar cannot issue its own certificate: have the CA issue one with cmcRA, serverAuth and clientAuth");
        }
        return readSection(ca.section("upstream"), keys);
    }

    private static void refuse(Fields section, String why, String... names) {
        for (String name : names) {
            if (section.gives(name)) {
                throw section.fault(name, "has to be removed: " + why);
            }
        }
    }

    private static UpstreamSettings readSection(Fields section, KeyRing keys) {
        Protocol protocol = section.required("protocol", text -> Values.choice(text, Protocol.class));
        // CMP protects its own messages. EST has only TLS.
        URI url = section.required("url", protocol == Protocol.EST ? Values::httpsUrl : Values::webUrl);
        List<Cert> cas = section.certificates("certificates");
        if (cas.isEmpty()) {
            throw section.fault(
                    "certificates",
                    "is missing. List the issuing CA's certificate, followed by the CA certificates above it");
        }
        cas.stream().filter(each -> !each.isCa()).findFirst().ifPresent(each -> {
            throw section.fault("certificates", each + " is not a CA certificate");
        });
        List<Cert> serverCas = section.certificates("server-cas");
        List<Cert> signers = section.certificates("signers");
        if (protocol == Protocol.EST && !signers.isEmpty()) {
            throw section.fault("signers", "applies only to CMP. EST responses are not signed");
        }
        Optional<String> user = section.text("username");
        String password = section.about("password-file", Secrets.read(section, "password", "MASA_UPSTREAM_PASSWORD"));
        if (user.isPresent() && (!url.getScheme().equals("https") || user.get().contains(":") || password.isEmpty())) {
            throw section.fault(
                    "username",
                    "needs an https:// URL, a name without a colon, and a password from password-file or password-env");
        }
        return new UpstreamSettings(
                protocol,
                url,
                cas,
                serverCas.isEmpty() ? cas : serverCas,
                CredentialFiles.readIfGiven(section.section("client")).map(keys::add),
                signers,
                user.map(name -> "Basic " + Bytes.utf8(name + ":" + password).base64()),
                section.parsed("timeout", Values::span, "20s"));
    }
}
