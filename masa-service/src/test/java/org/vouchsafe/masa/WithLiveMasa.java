package org.vouchsafe.masa;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.message.AuditLog;

/** Gives a test class one running MASA, with a default product and any others that the class describes. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class WithLiveMasa {
    protected final TestClock clock = new TestClock();
    protected final Credential maker = TestMasa.ca("Maker CA", clock);
    protected TestMasa masa;

    private final Map<String, Credential> makers = new HashMap<>();

    /** Each product's name, with its settings as the inside of a YAML flow mapping. Each gets a CA of its own. */
    protected Map<String, String> products(Path folder) {
        return Map.of();
    }

    @BeforeAll
    protected void start(@TempDir Path folder) throws IOException {
        StringBuilder yaml = new StringBuilder("products:\n");
        products(folder).forEach((name, settings) -> {
            yaml.append("  ").append(name).append(": {").append(settings);
            if (!name.equals("default")) {
                makers.put(name, TestMasa.ca(name + " CA", clock));
                KeyFiles.write(makers.get(name).chain(), folder.resolve(name + "-ca.pem"));
                yaml.append(", idevid-cas: ").append(name).append("-ca.pem");
            }
            yaml.append("}\n");
        });
        Files.writeString(folder.resolve(Masa.SETTINGS), yaml);
        masa = new TestMasa(folder, clock, maker.certificate());
    }

    @AfterAll
    protected void stop() {
        masa.close();
    }

    protected Scene scene(Format format) {
        return new Scene(masa, maker, format);
    }

    protected Scene scene(String product, Format format) {
        return new Scene(masa, makerOf(product), format);
    }

    protected Credential makerOf(String product) {
        return makers.get(product);
    }

    /** The same device, meeting another domain. */
    protected Scene elsewhere(Scene first) {
        Scene second = scene(first.format);
        second.serial = first.serial;
        second.device = first.device;
        return second;
    }

    /** A device with the same serial number under another CA, meeting another domain. */
    protected Scene twin(Scene first, Credential issuer) {
        Scene second = elsewhere(first);
        second.device = second.deviceUnder(issuer);
        return second;
    }

    protected Credential caUnder(Credential issuer, String name) {
        return new CertBuilder(Name.of(name), clock.instant()).ca().issuedBy(issuer, KeyType.P256);
    }

    /** The audit log that has to come back. */
    protected static AuditLog logOf(Scene scene, VoucherData request) {
        WebClient.Reply reply = scene.auditLog(request);
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        return AuditLog.decode(reply.body());
    }

    protected static WebClient.Reply accepting(Scene scene, String accept) {
        return scene.masa.send(scene.masa
                .brski("requestvoucher", scene.format, scene.byRegistrar(scene.data()))
                .header("Accept", accept));
    }

    /** A second way into the running MASA's store. */
    protected Database store() {
        return new Database(Database.embedded(masa.folder.resolve("store")), Masa.SCHEMA);
    }
}
