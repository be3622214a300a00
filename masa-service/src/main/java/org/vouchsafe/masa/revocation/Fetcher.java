package org.vouchsafe.masa.revocation;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.http.WebClient;
import org.vouchsafe.server.settings.Values;

/** Gets CRLs and OCSP responses from the places that certificates name, as far as those places may be called at all. */
final class Fetcher {
    private static final int MAX_BYTES = 8 << 20;

    private final WebClient web =
            new WebClient(() -> Tls.trusting(List.of(), Optional.empty()), Duration.ofSeconds(5), MAX_BYTES);

    /**
     * Throws a {@link MalformedException} that says why there is no answer.
     *
     * @param privateNetworks where it may call, beyond the public Internet
     */
    Bytes fetch(String url, Optional<Bytes> ocspRequest, Predicate<InetAddress> privateNetworks) {
        URI address = Values.webUrl(url);
        try {
            for (InetAddress each : InetAddress.getAllByName(address.getHost())) {
                if (!mayCall(each, privateNetworks)) {
                    throw new MalformedException(SafeText.quoted(url) + " is in a network that is not called for this");
                }
            }
            HttpRequest.Builder request = HttpRequest.newBuilder(address);
            ocspRequest.ifPresent(der -> request.header("Content-Type", "application/ocsp-request")
                    .POST(HttpRequest.BodyPublishers.ofByteArray(der.toArray())));
            WebClient.Reply reply = web.send(request).join();
            if (reply.status() != 200) {
                throw new MalformedException(SafeText.quoted(url) + " answered " + reply.status());
            }
            return reply.body();
        } catch (UnknownHostException | CompletionException | IllegalArgumentException e) {
            throw new MalformedException(SafeText.quoted(url) + " cannot be reached", e);
        }
    }

    /** A link-local address, where clouds keep their secrets, is never called. */
    static boolean mayCall(InetAddress address, Predicate<InetAddress> privateNetworks) {
        if (address.isLinkLocalAddress() || address.isMulticastAddress() || address.isAnyLocalAddress()) {
            return false;
        }
        return privateNetworks.test(address) || !Revocation.PRIVATE.has(address);
    }
}
