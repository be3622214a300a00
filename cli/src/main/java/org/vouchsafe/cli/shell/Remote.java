package org.vouchsafe.cli.shell;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.api.ApiClient;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What it takes to call a server over the network: a token, and trust in its certificate. */
public final class Remote {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--token-file", paramLabel = "F", description = "With a URL: a file that holds the token.")
    Optional<Path> tokenFile = Optional.empty();

    @Option(
            names = "--token",
            paramLabel = "T",
            description = "With a URL: the token itself, which other users of this machine can see.")
    Optional<String> token = Optional.empty();

    @Option(
            names = {"--ca", "--masa-ca"},
            paramLabel = "F",
            description = "With a URL: the CA of its TLS certificate. Default: the JVM's.")
    List<Path> cas = new ArrayList<>();

    public ApiClient at(String url) {
        return ApiClient.remote(Values.httpsUrl(url), tls(), secret());
    }

    SSLContext tls() {
        return Tls.trusting(KeyFiles.certificates(cas), Optional.empty());
    }

    private String secret() {
        return token.or(() -> tokenFile.map(file -> TextFiles.decode(LocalFiles.read(file, 4096))))
                .or(() -> Optional.ofNullable(System.getenv("MASA_TOKEN")))
                .map(String::strip)
                .orElseThrow(() -> new ParameterException(
                        spec.commandLine(), "a URL needs a token: set MASA_TOKEN, or give --token-file"));
    }
}
