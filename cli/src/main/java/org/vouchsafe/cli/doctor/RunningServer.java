package org.vouchsafe.cli.doctor;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.Setting;

/** A running MASA, as its admin API shows it. The settings are those in force, including {@code --host}. */
final class RunningServer implements Server {
    private final Path dir;
    private final ApiClient api;
    private final Supplier<List<Setting>> settings;

    RunningServer(Path dir, ApiClient api) {
        this.dir = dir;
        this.api = api;
        settings = new Once<>(
                () -> api.at("settings").all().map(RunningServer::settingOf).toList());
    }

    @Override
    public Path dir() {
        return dir;
    }

    @Override
    public Optional<String> setting(String key) {
        return settings.get().stream()
                .filter(setting ->
                        setting.key().equals(key) && !setting.origin().equals("default"))
                .map(Setting::value)
                .findFirst();
    }

    @Override
    public Key tls() {
        return keys(Key.TLS::equals).get(0);
    }

    @Override
    public List<Key> signers() {
        return keys(name -> !name.equals(Key.TLS));
    }

    @Override
    public List<Policy> products() {
        return api.at("products")
                .all()
                .map(product -> new Policy(
                        JsonMembers.text(product, "name"),
                        JsonMembers.objects(product, "idevid-cas").stream()
                                .map(RunningServer::certificateOf)
                                .toList(),
                        JsonMembers.objects(product, "settings").stream()
                                .map(RunningServer::settingOf)
                                .toList()))
                .toList();
    }

    @Override
    public List<OpenIncident> openIncidents() {
        return api.at("incidents")
                .with("cleared", Optional.of(false))
                .all()
                .map(incident -> new OpenIncident(
                        incident.require("incident-id").asLong("incident-id"),
                        JsonMembers.text(incident, "category"),
                        JsonMembers.text(incident, "detail"),
                        JsonMembers.text(incident, "priority").equals("critical")))
                .toList();
    }

    @Override
    public Optional<String> logFault() {
        return JsonMembers.optional(api.at("log", "verification").send("POST", new JsonBuilder()), "fault");
    }

    private List<Key> keys(Predicate<String> wanted) {
        return api.at("keys")
                .all()
                .filter(key -> wanted.test(JsonMembers.text(key, "name")))
                .map(this::keyOf)
                .toList();
    }

    /** The API shows only a key's own certificate, so its issuers are read from the key's file. */
    private Key keyOf(Item.Members view) {
        String name = JsonMembers.text(view, "name");
        Cert certificate = certificateOf(view);
        Optional<String> fault = JsonMembers.optional(view, "fault");
        Optional<Path> soleFile = JsonMembers.optional(view, "file").map(Path::of);
        List<Cert> issuers =
                KeyFiles.certificates(certificateFile(name).or(() -> soleFile).filter(file -> fault.isEmpty()).stream()
                        .toList());
        return new Key(
                name,
                PathBuilder.ignoringTime(List.of())
                        .asFarAsCarried(certificate, issuers)
                        .certificates(),
                keyFile(name).or(() -> soleFile),
                fault);
    }

    private static Cert certificateOf(Item.Members view) {
        return KeyFiles.certificates(Bytes.utf8(JsonMembers.text(view, "pem"))).get(0);
    }

    private static Setting settingOf(Item.Members view) {
        return new Setting(
                JsonMembers.text(view, "key"), JsonMembers.text(view, "value"), JsonMembers.text(view, "origin"));
    }
}
