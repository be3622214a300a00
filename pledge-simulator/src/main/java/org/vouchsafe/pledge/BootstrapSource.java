package org.vouchsafe.pledge;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.sztp.RedirectInformation;

/** A place where a device looks for its bootstrapping data (RFC 8572 section 4). */
public final class BootstrapSource {
    private final Function<SztpSearch, Optional<SztpSearch.End>> visit;

    private BootstrapSource(Function<SztpSearch, Optional<SztpSearch.End>> visit) {
        this.visit = visit;
    }

    /**
     * A server whose URL is built into the device, as {@code https://HOST[:PORT]}. It is trusted if its certificate
     * chains to the device's {@linkplain SztpDevice.Builder#serverAnchors trust anchors}. Otherwise it has to send
     * signed data.
     */
    public static BootstrapSource server(URI url) {
        RedirectInformation.Server server = RedirectInformation.Server.at(url.toString(), List.of());
        return new BootstrapSource(search -> search.builtIn(server));
    }

    /** The value of DHCPv4 option 143 or DHCPv6 option 136. The servers in it are never trusted. */
    public static BootstrapSource dhcp(Bytes optionValue) {
        return new BootstrapSource(search -> search.dhcp(optionValue));
    }

    /** The root directory of removable media, such as a USB stick. */
    public static BootstrapSource media(Path folder) {
        return new BootstrapSource(search -> search.media(folder));
    }

    Optional<SztpSearch.End> visit(SztpSearch search) {
        return visit.apply(search);
    }
}
