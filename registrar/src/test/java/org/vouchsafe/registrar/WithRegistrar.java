package org.vouchsafe.registrar;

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

/** One real registrar for a class of tests. It trusts two manufacturers, whose MASAs are mocks. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class WithRegistrar {
    protected final MockMasa acme = new MockMasa("Acme");
    protected final MockMasa globex = new MockMasa("Globex");
    protected Path folder;
    protected Site site;

    /** The settings, other than the manufacturers. */
    protected String settings() {
        return "admit: any\n";
    }

    /** More settings of the second manufacturer's. */
    protected String globexSettings() {
        return "";
    }

    /** Tests keep the first one's MASA waiting, for as long as a busy machine takes. */
    protected final String manufacturers() {
        return "manufacturers:\n" + acme.settings("acme", folder, "timeout: 2m")
                + globex.settings("globex", folder, globexSettings());
    }

    protected final Device device() {
        return device(acme.mint());
    }

    protected final Device device(Credential idevid) {
        return new Device(site, idevid);
    }

    protected final WebClient.Reply reenroll(Credential ldevid) {
        return Client.as(ldevid, site)
                .est("simplereenroll", Certificates.csr(ldevid.certificate().subject()));
    }

    protected static void assertReply(WebClient.Reply reply, int status, String words) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        assertThat(reply.excerpt()).contains(words);
    }

    @BeforeAll
    protected final void start(@TempDir Path temporary) {
        folder = temporary;
        site = new Site(folder, settings() + manufacturers());
    }

    @BeforeEach
    protected final void resetMasas() {
        acme.reset();
        globex.reset();
    }

    @AfterAll
    protected final void stop() {
        Stream.<Runnable>of(site::close, acme::close, globex::close).forEach(Runnable::run);
    }
}
