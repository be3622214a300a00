package org.vouchsafe.registrar.ca;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.YamlFile;

@DisplayName("An LDevID profile")
class LdevidProfileTest {
    private static final Credential CA = Certificates.root("Devices");
    private static final VerifyingKey P256 = SigningKey.generate(KeyType.P256).publicKey();
    private static final VerifyingKey RSA = SigningKey.generate(KeyType.RSA).publicKey();

    @TempDir
    Path folder;

    @Test
    @DisplayName("by default names the device, or in a store from before profiles keeps the name of then")
    void usual() throws IOException {
        LdevidProfile profile = read("{}").of("acme");

        assertThat(template(profile, "SN-1", P256).subject())
                .hasToString("OU=device 00000000000000000000,CN=acme:SN-1,SERIALNUMBER=SN-1");
        assertThat(profile.templateFor(holder("SN-1"), P256, Optional.empty(), false)
                        .subject())
                .hasToString("CN=acme device 00000000000000000000,SERIALNUMBER=SN-1");
        assertThat(profile.csrAttributes().hex()).isEqualTo("3000");
    }

    @Test
    @DisplayName("gives what the JDK reads back, with a manufacturer's settings before the common ones")
    void whole() throws IOException, GeneralSecurityException {
        LdevidProfiles profiles = read("""
                ldevid: {lifetime: 90d, subject: "C=DE, O=Example, Inc., CN={serial}", policies: [1.3.6.1.4.1.32473.1]}
                manufacturers:
                  acme:
                    ldevid:
                      lifetime: 7d
                      san: ["dns:{serial}.devices.example", "uri:urn:example:{manufacturer}:{serial}", "email:{serial}@example.com", "upn:{serial}@example.com"]
                      key-usage: [digitalSignature, key-encipherment]
                      extended-key-usage: [clientAuth, eap-over-lan]
                """);
        CertificateTemplate template = template(profiles.of("acme"), "SN-1", RSA);
        X509Certificate issued = issue(template, RSA);

        assertThat(template.lifetime()).isEqualTo(Duration.ofDays(7));
        assertThat(template(profiles.of("other"), "SN-1", RSA).lifetime()).isEqualTo(Duration.ofDays(90));
        assertThat(issued.getSubjectX500Principal().getName()).isEqualTo("CN=SN-1,O=Example\\, Inc.,C=DE");
        assertThat(issued.getSubjectAlternativeNames().stream().<Object>map(name -> name.get(1)))
                .hasSize(4)
                .startsWith("sn-1.devices.example", "urn:example:acme:SN-1", "sn-1@example.com");
        assertThat(issued.getExtendedKeyUsage()).containsExactly("1.3.6.1.5.5.7.3.2", "1.3.6.1.5.5.7.3.14");
        assertThat(issued.getNonCriticalExtensionOIDs()).contains("2.5.29.32");
        assertThat(issued.getKeyUsage()[2]).isTrue();
        assertThat(issue(template(profiles.of("acme"), "SN-1", P256), P256).getKeyUsage()[2])
                .as("RFC 8813")
                .isFalse();
    }

    @Test
    @DisplayName("keeps any serial number within its place, and two of them apart")
    void anySerial() throws IOException, GeneralSecurityException {
        LdevidProfile profile =
                read("ldevid: {subject: 'O=Example, CN={serial}', san: ['dns:{serial}.devices.example', 'uri:https://example.com/{serial}/x']}")
                        .common();
        Random random = new Random(1);
        List<String> parts = List.of(
                ",O=",
                "+",
                ".",
                "..",
                "*",
                "@",
                "/",
                "\\",
                "$1",
                "{serial}",
                " ",
                "-",
                "_",
                "é",
                "\uD83D\uDE00",
                "a",
                "x".repeat(40),
                "%2E",
                "#");
        Set<String> serials = Stream.generate(() -> random.ints(1 + random.nextInt(4), 0, parts.size())
                        .mapToObj(parts::get)
                        .collect(joining()))
                .limit(150)
                .collect(toSet());
        Set<Object> seen = new HashSet<>();
        for (String serial : serials) {
            CertificateTemplate template = template(profile, serial, P256);
            List<Object> names = issue(template, P256).getSubjectAlternativeNames().stream()
                    .<Object>map(name -> name.get(1))
                    .toList();
            String common = template.subject().attribute("2.5.4.3").orElseThrow();

            assertThat(template.subject().attribute("2.5.4.10")).contains("Example");
            assertThat(common.codePoints().count()).isLessThanOrEqualTo(64);
            assertThat(names.get(0)).asString().matches("[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\\.devices\\.example");
            assertThat(URI.create(names.get(1).toString()).normalize().getRawPath())
                    .matches("/[^/]+/x");
            seen.addAll(List.of(common, names.get(0), names.get(1)));
        }
        assertThat(seen).hasSize(3 * serials.size());
    }

    @Test
    @DisplayName("refuses other keys than it allows, and asks for the first")
    void keys() throws IOException {
        LdevidProfile profile = read("ldevid: {keys: [P-384, rsa-3072]}").common();

        profile.requireAllowed(SigningKey.generate(KeyType.P384).publicKey());
        Stream.of(P256, RSA)
                .forEach(key ->
                        assertThatThrownBy(() -> profile.requireAllowed(key)).hasMessageContaining("p384 or rsa-3072"));
        assertThat(profile.csrAttributes().hex())
                .as("RFC 7030 section 4.5.2")
                .isEqualTo("3014301206072a8648ce3d0201310706052b81040022");
    }

    @Test
    @DisplayName("keeps the subject at a renewal, unless it is to rename")
    void renewal() throws IOException {
        Optional<Name> old = Optional.of(Name.of("old"));

        assertThat(read("{}").common().templateFor(holder("A"), P256, old, true).subject())
                .isEqualTo(old.get());
        assertThat(read("ldevid: {subject: 'CN={serial}', rename-on-renewal: true}")
                        .common()
                        .templateFor(holder("A"), P256, old, true)
                        .subject())
                .isEqualTo(Name.of("A"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "subject: 'CN=device'|the same name", "subject: 'CN={seriall}'|has braces",
                        "subject: 'XY={serial}'|does not start with CN=",
                "san: ['{serial}.example']|does not start with dns:",
                        "san: ['dns:{serial}..example']|would not produce a valid name",
                        "san: ['dns:*.example']|would not produce a valid name",
                "extended-key-usage: [1.3.6.1.5.5.7.3.28]|not an extended key usage that a device may have",
                        "extended-key-usage: [1.3.6.1.5.5.7.3.9]|not an extended key usage that a device may have",
                        "extended-key-usage: []|is empty",
                "key-usage: [key-cert-sign]|key-usage", "key-usage: [key-agreement]|digital-signature",
                        "policies: [gold]|object identifier"
            })
    @DisplayName("that is unsafe or unreadable stops the start")
    void refused(String setting, String words) {
        assertThatThrownBy(() -> read("ldevid: {" + setting + "}"))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(words);
    }

    private LdevidProfiles read(String yaml) throws IOException {
        Fields settings = YamlFile.read(Files.writeString(folder.resolve("registrar.yaml"), yaml));
        LdevidProfiles profiles = new LdevidProfiles(settings);
        settings.refuseUnknown();
        return profiles;
    }

    private static Holder holder(String serial) {
        return new Holder("acme", List.of(serial), Bytes.of(new byte[20]));
    }

    private static CertificateTemplate template(LdevidProfile profile, String serial, VerifyingKey key) {
        return profile.templateFor(holder(serial), key, Optional.empty(), true);
    }

    private static X509Certificate issue(CertificateTemplate template, VerifyingKey key) {
        CertBuilder builder = new CertBuilder(template.subject(), Instant.now());
        template.extensions().forEach(builder::with);
        return builder.certify(key, CA).toJca();
    }
}
