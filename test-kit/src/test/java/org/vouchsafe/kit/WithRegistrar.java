package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.pledge.Pledge;

/** One real registrar for a class of tests. It trusts two manufacturers, whose MASAs are mocks. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithRegistrar {
    final MockMasa acme = new MockMasa("Acme");
    final MockMasa globex = new MockMasa("Globex");
    Path folder;
    Site site;

    /** The settings, other than the manufacturers. */
    String settings() {
        return "admit: any\n";
    }

    /** More settings of the second manufacturer's. */
    String globexSettings() {
        return "";
    }

    final String manufacturers() {
        return "manufacturers:\n" + acme.settings("acme", folder, "")
                + globex.settings("globex", folder, globexSettings());
    }

    final Device device() {
        return device(acme.mint());
    }

    final Device device(Credential idevid) {
        return new Device(site, idevid);
    }

    final Pledge.Builder pledge(Device device) {
        return acme.maker.pledge(device.idevid()).clock(site.clock);
    }

    final WebClient.Reply reenroll(Credential ldevid) {
        return Client.as(ldevid, site)
                .est("simplereenroll", Certificates.csr(ldevid.certificate().subject()));
    }

    static void assertReply(WebClient.Reply reply, int status, String words) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        assertThat(reply.excerpt()).contains(words);
    }

    @BeforeAll
    final void start(@TempDir Path temporary) {
        folder = temporary;
        site = new Site(folder, settings() + manufacturers());
    }

    @BeforeEach
    final void resetMasas() {
        acme.reset();
        globex.reset();
    }

    @AfterAll
    final void stop() {
        Stream.<Runnable>of(site::close, acme::close, globex::close).forEach(Runnable::run);
    }
}
