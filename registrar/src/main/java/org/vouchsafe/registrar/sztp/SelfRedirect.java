package org.vouchsafe.registrar.sztp;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.ServerNames;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.sztp.RedirectInformation;

/**
 * A signed redirect to this same server, with its TLS trust anchor. The device then trusts its second connection, and
 * so can send a CSR and progress reports (RFC 8572 appendix B).
 */
public record SelfRedirect(SztpSettings settings, Supplier<Credential> tls, Trust trust) {
    /**
     * Redirects to sztp.url, or by default to the address in the Host header. Empty if the TLS certificate is not valid
     * for that address.
     */
    Optional<RedirectInformation> to(String hostHeader) {
        Credential own = tls.get();
        List<Cert> chain = Stream.concat(own.chain().stream(), trust.above(own.top()).stream())
                .distinct()
                .toList();
        List<Cert> anchor = chain.subList(chain.size() > 1 ? 1 : 0, chain.size());
        return settings.address()
                .or(() -> named(hostHeader))
                .filter(server -> ServerNames.fits(own.certificate(), server.url()))
                .map(server -> new RedirectInformation(
                        List.of(new RedirectInformation.Server(server.address(), server.port(), anchor))));
    }

    private static Optional<RedirectInformation.Server> named(String hostHeader) {
        try {
            return Optional.of(RedirectInformation.Server.at("https://" + hostHeader, List.of()));
        } catch (MalformedException unreadable) {
            return Optional.empty();
        }
    }
}
