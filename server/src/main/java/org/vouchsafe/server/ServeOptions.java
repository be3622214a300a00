package org.vouchsafe.server;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.server.http.Endpoint;

/**
 * The server options from the command line. They override the settings file.
 *
 * @param database a JDBC URL, which is saved in the data directory for later runs
 * @param idevidCas manufacturer CAs to trust from now on
 */
public record ServeOptions(
        Optional<String> host,
        Optional<Integer> port,
        Optional<String> database,
        List<Cert> idevidCas,
        InstantSource clock) {
    public static final ServeOptions NONE =
            new ServeOptions(Optional.empty(), Optional.empty(), Optional.empty(), List.of(), InstantSource.system());

    /** On any free port of the loopback interface. */
    public static ServeOptions loopback(List<Cert> idevidCas, InstantSource clock) {
        return new ServeOptions(Optional.of(Endpoint.LOOPBACK), Optional.of(0), Optional.empty(), idevidCas, clock);
    }

    /** The host names for the initial TLS certificate. */
    public List<String> hostNames() {
        return Stream.concat(Stream.of("localhost", Endpoint.LOOPBACK, "::1"), host.stream())
                .filter(name -> !name.equals("0.0.0.0") && !name.equals("::"))
                .distinct()
                .toList();
    }
}
