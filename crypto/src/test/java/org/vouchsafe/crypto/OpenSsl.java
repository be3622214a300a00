package org.vouchsafe.crypto;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** The openssl program, working in one folder. */
public record OpenSsl(Path folder) {
    /** Runs a command whose arguments hold no spaces. */
    public ProgramRun run(String arguments) {
        String[] command = Stream.concat(Stream.of(Outside.program("openssl")), Stream.of(arguments.split(" ")))
                .toArray(String[]::new);
        return ProgramRun.of(folder, command).succeeded();
    }

    /** Writes cert.pem and key.pem, and the chain's top as root.pem. */
    public OpenSsl holding(Credential credential) {
        KeyFiles.write(credential.withoutRoot(), folder.resolve("cert.pem"), folder.resolve("key.pem"));
        KeyFiles.write(List.of(credential.top()), folder.resolve("root.pem"));
        return this;
    }

    public Bytes read(String name) {
        return LocalFiles.read(folder.resolve(name), 1 << 20);
    }

    public Path write(String name, Bytes content) {
        LocalFiles.write(folder.resolve(name), content);
        return folder.resolve(name);
    }
}
