package org.vouchsafe.agent;

import java.net.URI;
import java.net.http.HttpRequest;
import java.util.concurrent.CompletionException;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.prm.Signed;

/** A pledge or the registrar, as the agent calls it. A failure is an {@link UnavailableException} that says why. */
record Peer(WebClient web, URI address) {
    Bytes post(String endpoint, String type, Bytes body, String accept) {
        return bodyOf(endpoint, send(endpoint, type, body, accept));
    }

    /** A pledge that rejects its input may respond with 400 and still include a signed status. */
    Bytes postForStatus(String endpoint, String type, Bytes body) {
        WebClient.Reply reply = send(endpoint, type, body, Signed.MEDIA_TYPE);
        boolean signed = reply.headers()
                .firstValue("Content-Type")
                .filter(given -> given.startsWith(Signed.MEDIA_TYPE))
                .isPresent();
        return reply.status() == 400 && signed ? reply.body() : bodyOf(endpoint, reply);
    }

    Bytes get(String endpoint) {
        return bodyOf(endpoint, send(request(endpoint, Signed.MEDIA_TYPE)));
    }

    private WebClient.Reply send(String endpoint, String type, Bytes body, String accept) {
        return send(request(endpoint, accept)
                .header("Content-Type", type)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray())));
    }

    private HttpRequest.Builder request(String endpoint, String accept) {
        return HttpRequest.newBuilder(address.resolve("/.well-known/brski/" + endpoint))
                .header("Accept", accept);
    }

    private WebClient.Reply send(HttpRequest.Builder request) {
        try {
            return web.send(request).join();
        } catch (CompletionException e) {
            throw new UnavailableException(address.getAuthority() + " cannot be reached: " + WebClient.reason(e), e);
        }
    }

    private static Bytes bodyOf(String endpoint, WebClient.Reply reply) {
        if (reply.status() != 200) {
            throw new UnavailableException(endpoint
                    + (reply.status() == 202
                            ? " has to be repeated later: "
                            : " returned HTTP " + reply.status() + ": ")
                    + reply.excerpt());
        }
        return reply.body();
    }
}
