package org.vouchsafe.kit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.settings.View;
import org.vouchsafe.testing.TestClock;

/** A real registrar on loopback, as its operator sees it. */
final class Site implements AutoCloseable {
    final Path folder;
    final TestClock clock = new TestClock();
    private Registrar registrar;
    private ApiClient api;
    private URI url;

    Site(Path folder, String settings) {
        this.folder = folder;
        start(settings);
    }

    void restart(String settings) {
        close();
        start(settings);
    }

    URI url() {
        return url;
    }

    Cert certificate() {
        return registrar.certificate();
    }

    Cert anchor() {
        return registrar.anchor();
    }

    ApiClient api() {
        return api;
    }

    String state(Device device) {
        return Reading.text(record(device), "state");
    }

    String reason(Device device) {
        return Reading.text(record(device), "reason");
    }

    /** Approves, denies or revokes. */
    void rule(String action, Device device) {
        api.at("pledges", device.serial(), action).send("POST", new View().put("issuer", device.issuer()));
    }

    void list(String sheet, Optional<String> manufacturer) {
        api.at("imports")
                .with("manufacturer", manufacturer)
                .send("POST", new ByteArrayInputStream(sheet.getBytes(UTF_8)));
    }

    void load(Optional<String> manufacturer, Bytes... vouchers) {
        api.at("vouchers")
                .send(
                        "POST",
                        new View()
                                .put("manufacturer", manufacturer)
                                .put(
                                        "vouchers",
                                        Stream.of(vouchers).map(Bytes::base64).toList()));
    }

    Crl crl() {
        return Crl.read(Client.anonymous(this).get("est/crl").body());
    }

    @Override
    public void close() {
        registrar.close();
    }

    private Item.Members record(Device device) {
        return api.at("pledges", device.serial())
                .with("issuer", Optional.of(device.issuer()))
                .get();
    }

    private void start(String settings) {
        LocalFiles.write(folder.resolve(Registrar.SETTINGS), Bytes.utf8(settings));
        registrar = Registrar.open(Home.take(folder), ServeOptions.loopback(List.of(), clock), RegistrarOptions.NONE);
        url = registrar.listen();
        api = registrar.api();
    }
}
