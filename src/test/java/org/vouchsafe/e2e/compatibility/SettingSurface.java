package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.server.settings.YamlFile;

/** The keys that the servers read from their settings files, and their defaults. No port is opened. */
final class SettingSurface {
    private static final ServeOptions NO_FLAGS =
            new ServeOptions(Optional.empty(), Optional.empty(), Optional.empty(), List.of(), InstantSource.system());

    // Some keys are read only if their section is there, and a default shows only if its key is not. So each server
    // is opened with several files. NAME stands for any product or manufacturer.
    private static final List<String> MASA_FILES = List.of("admin-listen: {port: 0}", """
            admin-listen: {host: 127.0.0.1}
            products: {NAME: {signing: {certificate: keys/signing.pem}}}
            ovgs: {port: 0, ien: 32473}
            oidc: {issuer: "https://id.invalid", client-id: masa}
            """);
    private static final List<String> REGISTRAR_FILES = List.of("admin-listen: {port: 0}", """
            admin-listen: {host: 127.0.0.1}
            status-listen: {}
            oidc: {issuer: "https://id.invalid", client-id: registrar}
            manufacturers: {NAME: {client: {certificate: keys/tls.pem}}}
            """, """
            tls: {certificate: keys/tls.pem}
            ca: {upstream: {protocol: cmp, url: "https://ca.invalid", certificates: [domain-ca.pem]}}
            """);

    private SettingSurface() {}

    static Facts of(Path scratch) throws IOException {
        Facts facts = new Facts();
        for (String text : MASA_FILES) {
            try (Masa masa = Masa.open(home(scratch, "masa", text), NO_FLAGS)) {
                describe(facts, "masa.yaml", masa.api());
            }
        }
        RegistrarOptions none = new RegistrarOptions(Optional.empty(), List.of(), Optional.empty(), Optional.empty());
        for (String text : REGISTRAR_FILES) {
            try (Registrar registrar = Registrar.open(home(scratch, "registrar", text), NO_FLAGS, none)) {
                describe(facts, "registrar.yaml", registrar.api());
            }
        }
        describeSecurityModule(facts, scratch);
        return facts;
    }

    /** No server starts without the module, but the keys are read before it is looked for. */
    private static void describeSecurityModule(Facts facts, Path scratch) throws IOException {
        Fields section = YamlFile.read(
                Files.writeString(scratch.resolve("key.yaml"), "pkcs11: {library: absent.so, label: signing}"));
        assertThatThrownBy(() -> CredentialFiles.read(section, "")).hasMessageContaining("absent.so");
        section.settings().forEach(setting -> describe(facts, "a key's section", setting));
    }

    private static Home home(Path scratch, String server, String settings) throws IOException {
        Path folder = Files.createDirectories(scratch.resolve(server));
        Files.writeString(folder.resolve(server + ".yaml"), settings);
        return Home.take(folder);
    }

    private static void describe(Facts facts, String file, ApiClient api) {
        for (Item item : api.at("settings").get().require("items").asArray("items")) {
            Function<String, String> member =
                    name -> item.asMembers("a setting").require(name).asText(name);
            describe(facts, file, new Setting(member.apply("key"), member.apply("value"), member.apply("origin")));
        }
    }

    private static void describe(Facts facts, String file, Setting setting) {
        facts.offers(file, setting.key() + " is a setting");
        if (setting.origin().equals("default")) {
            facts.offers(
                    file,
                    setting.key()
                            + (setting.value().isEmpty() ? " is unset by default" : " defaults to " + setting.value()));
        }
    }
}
