package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.cli.MasaCommand;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ProgramRun;

/** Runs commands within this process, on files in one folder. */
abstract class Terminal {
    final Credential maker = ca("Maker CA");
    final Credential domain = ca("Domain CA");

    @TempDir
    Path folder;

    /** The options that name the MASA. */
    String target = "--dir @masa";

    @BeforeEach
    void saveCertificates() {
        KeyFiles.write(maker, file("maker.pem"), file("maker.key"));
        KeyFiles.write(domain.chain(), file("domain.pem"));
    }

    static Credential ca(String name) {
        return new CertBuilder(Name.of(name), Instant.now()).ca().selfSigned(KeyType.P256);
    }

    Credential idevid(String serial) {
        return new CertBuilder(Name.of("Device").withSerialNumber(serial), Instant.now()).issuedBy(maker, KeyType.P256);
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    /** Words are split at spaces, and one that starts with @ is a file in the folder. */
    ProgramRun run(String command) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of((command + " " + target).split(" +"))
                .map(word -> word.startsWith("@") ? file(word.substring(1)).toString() : word)
                .toArray(String[]::new);
        int status = MasaCommand.run(new PrintWriter(out), new PrintWriter(err), words);
        return new ProgramRun(status, out.toString(), err.toString());
    }

    String done(String command) {
        return run(command).succeeded().out();
    }

    ProgramRun fails(String command, int status, String reason) {
        ProgramRun run = run(command);
        assertThat(run.status()).as(run.err()).isEqualTo(status);
        assertThat(run.err()).contains(reason).doesNotContain("Exception");
        return run;
    }

    List<String> column(String command, String name) {
        return Json.read(Bytes.utf8(done(command + " --json"))).asArray("the list").stream()
                .map(row -> JsonMembers.text(row.asMembers("a row"), name))
                .toList();
    }

    /** Starts the MASA that --dir names, trusting the maker. */
    Masa open() {
        return Masa.open(Home.take(file("masa")), ServeOptions.loopback(maker.chain(), InstantSource.system()));
    }
}
