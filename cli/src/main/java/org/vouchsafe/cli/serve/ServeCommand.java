package org.vouchsafe.cli.serve;

import java.util.Optional;
import org.vouchsafe.masa.Masa;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Run the MASA.")
public final class ServeCommand extends Serving {
    @Option(names = "--db", paramLabel = "JDBC", description = "The store, from now on. Default: H2, in the folder.")
    Optional<String> database = Optional.empty();

    @Override
    public Integer call() {
        return serve(database, Masa::open);
    }
}
