package org.vouchsafe.crypto.internal;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.Locale;
import org.vouchsafe.crypto.Cert;

/** Whether a server's certificate is for the host that was called (RFC 9525). */
public final class ServerNames {
    private ServerNames() {}

    public static boolean fits(Cert server, URI called) {
        String host = called.getHost().toLowerCase(Locale.ROOT);
        return server.hosts().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .anyMatch(name -> isAddress(called)
                        ? isSameAddress(name, host)
                        : name.equals(host)
                                || (name.startsWith("*.")
                                        && host.indexOf('.') > 0
                                        && host.substring(host.indexOf('.')).equals(name.substring(1))));
    }

    public static boolean isAddress(URI called) {
        return called.getHost().matches("[\\d.]+|\\[.*]");
    }

    /** An IPv6 address can be written in several ways. Both values are address literals, so there is no DNS lookup. */
    private static boolean isSameAddress(String certified, String host) {
        try {
            return certified.equals(host)
                    || (host.startsWith("[")
                            && InetAddress.getByName(host).equals(InetAddress.getByName("[" + certified + "]")));
        } catch (UnknownHostException noAddress) {
            return false;
        }
    }
}
