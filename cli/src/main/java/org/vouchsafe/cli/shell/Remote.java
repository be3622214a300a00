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

/** The options for calling a remote server: an API token, and the CAs to trust for its TLS certificate. */
public final class Remote {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "A file that contains the API token for a remote server. Default: the token in the"
                    + " environment variable MASA_TOKEN.")
    Optional<Path> tokenFile = Optional.empty();

    @Option(
            names = "--token",
            paramLabel = "TOKEN",
            description = "The API token for a remote server. Other users of this machine can see a command line,"
                    + " so prefer --token-file or MASA_TOKEN.")
    Optional<String> token = Optional.empty();

    @Option(
            names = {"--ca", "--masa-ca"},
            paramLabel = "FILE",
            description = "A CA certificate to trust for a remote server's TLS certificate, such as masa-ca.pem."
                    + " Repeatable. Default: the JVM's trust store.")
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
                        spec.commandLine(),
                        "a remote server requires an API token: set MASA_TOKEN, or give --token-file"));
    }
}
