package org.vouchsafe.cli.serve;

import org.vouchsafe.masa.Masa;
import org.vouchsafe.ovgs.OvgsServer;
import picocli.CommandLine.Command;

@Command(description = "Run the MASA, the manufacturer's server that issues vouchers.")
public final class ServeCommand extends Serving {

    @Override
    public Integer call() {
        // A method reference would load the class, and gRPC with it, even where OVGS is off.
        return serve((home, options) ->
                Masa.open(home, options, (ovgs, settings, node) -> OvgsServer.listen(ovgs, settings, node)));
    }
}
