package org.vouchsafe.voucher;

import java.net.URI;
import java.net.URISyntaxException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The base URI of a MASA's BRSKI endpoints (RFC 8995 section 2.3.2). */
public record MasaUri(URI base) {
    private static final int MAX_PORT = 65535;

    /**
     * Parses an authority such as {@code masa.example:9443}, or an HTTPS URI. The default path is
     * {@code /.well-known/brski}.
     */
    public static MasaUri parse(String text) {
        try {
            URI uri = new URI(text.contains("://") ? text : "https://" + text);
            if (!"https".equalsIgnoreCase(uri.getScheme())
                    || uri.getHost() == null
                    || uri.getPort() == 0
                    || uri.getPort() > MAX_PORT
                    || uri.getRawUserInfo() != null
                    || uri.getRawQuery() != null
                    || uri.getRawFragment() != null) {
                throw unusable(text);
            }
            String path = uri.getRawPath().replaceFirst("/$", "");
            return new MasaUri(
                    new URI("https://" + uri.getRawAuthority() + (path.isEmpty() ? "/.well-known/brski" : path)));
        } catch (URISyntaxException e) {
            throw unusable(text);
        }
    }

    /** The form to put in an IDevID: only the authority if the path is the default, and otherwise the complete URI. */
    public String shortest() {
        return equals(parse(base.getRawAuthority())) ? base.getRawAuthority() : toString();
    }

    /** The URI of an endpoint, such as {@code requestvoucher}. */
    public URI endpoint(String name) {
        return URI.create(base + "/" + name);
    }

    @Override
    public String toString() {
        return base.toString();
    }

    private static MalformedException unusable(String text) {
        return new MalformedException(
                "the MASA URI " + SafeText.quoted(text) + " is neither host:port nor a plain https URL");
    }
}
