package org.vouchsafe.cli.demo;

import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Folders;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.voucher.MasaUri;

/** The demonstration's world: a manufacturer with its MASA, and a customer's registrar, in a scratch folder. */
final class Stage implements AutoCloseable {
    final Factory factory = Factory.named("Example Devices IDevID CA", InstantSource.system());
    final Masa masa;
    final URI masaUrl;
    final Registrar registrar;
    final URI registrarUrl;

    private final Path folder;
    private final PrintWriter out;
    private int minted;

    Stage(PrintWriter out) {
        this.out = out;
        folder = Folders.scratch();
        ServeOptions options = ServeOptions.loopback(List.of(factory.ca().certificate()), InstantSource.system());
        masa = Masa.open(Home.take(folder.resolve("masa")), options);
        masaUrl = masa.listen();
        registrar = Registrar.open(
                Home.take(folder.resolve("registrar")),
                options,
                new RegistrarOptions(Optional.empty(), masa.anchors(), Optional.of("any")));
        registrarUrl = registrar.listen();
    }

    void scene(String title) {
        out.println();
        out.println(title);
    }

    void say(String who, String what) {
        out.printf("  %-10s %s%n", who, what);
    }

    /** A new device, whose IDevID names the MASA, and which tells what it does. */
    Pledge.Builder device() {
        Credential idevid = factory.mint(
                "SN-%04d".formatted(++minted), KeyType.P256, Optional.of(MasaUri.parse(masaUrl.toString())));
        return Pledge.builder(idevid, masa.anchors()).observer(sentence -> say("pledge", sentence));
    }

    @Override
    public void close() {
        registrar.close();
        masa.close();
        Folders.delete(folder);
    }
}
