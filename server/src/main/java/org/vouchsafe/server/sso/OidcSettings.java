package org.vouchsafe.server.sso;

import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.settings.Fields;

/**
 * The {@code oidc} section of a server's settings.
 *
 * @param secret gives "" for a public client
 * @param userinfo whether claims are also asked of the UserInfo endpoint
 * @param session how long a sign-in lasts, and so how long a change at the provider may go unnoticed
 */
public record OidcSettings(
        URI issuer,
        String clientId,
        Supplier<String> secret,
        List<Cert> cas,
        List<String> scopes,
        boolean userinfo,
        Duration session,
        ClaimMapping mapping) {
    private static final Duration LONGEST_SESSION = Duration.ofHours(8);

    /** Reads the settings, without contacting the provider. */
    public static OidcSettings read(Fields section, Supplier<String> secret, boolean hasOwners) {
        section.about("client-secret-file", secret);
        List<String> scopes = section.listOr("scopes", List.of("openid", "profile", "email"));
        // RFC 6749 section 3.3
        if (!scopes.stream().allMatch(scope -> scope.matches("[!#-\\[\\]-~]+"))) {
            throw section.fault("scopes", "must be a list of words, such as [openid, email, groups]");
        }
        return new OidcSettings(
                section.required("issuer", OidcSettings::issuer),
                section.required("client-id", ClaimMapping::notBlank),
                secret,
                section.certificates("cas"),
                Stream.concat(Stream.of("openid"), scopes.stream()).distinct().toList(),
                section.flag("userinfo", false),
                section.parsed("session", OidcSettings::session, "8h"),
                new ClaimMapping(section, hasOwners));
    }

    /** Whether secrets may be sent there, and keys taken from there. Plain HTTP is for a provider on this machine. */
    boolean trusts(URI endpoint) {
        return "https".equals(endpoint.getScheme()) ? endpoint.getHost() != null : isLocal(issuer) && isLocal(endpoint);
    }

    private static URI issuer(String text) {
        URI url = Values.webUrl(text);
        if (!url.getScheme().equals("https") && !isLocal(url)) {
            throw new MalformedException("must be an https:// URL, unless the provider is on loopback");
        }
        if (url.getRawQuery() != null || url.getRawFragment() != null || text.contains("/.well-known/")) {
            throw new MalformedException("must be the issuer URL only, with no query, fragment or /.well-known/ part");
        }
        return url;
    }

    private static boolean isLocal(URI url) {
        return "http".equals(url.getScheme()) && Networks.isLoopback(requireNonNullElse(url.getHost(), ""));
    }

    private static Duration session(String text) {
        Duration span = Values.span(text);
        if (span.compareTo(LONGEST_SESSION) > 0) {
            throw new MalformedException("must be at most 8h");
        }
        return span;
    }
}
