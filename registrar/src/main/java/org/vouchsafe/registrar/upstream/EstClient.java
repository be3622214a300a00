package org.vouchsafe.registrar.upstream;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Enrollment;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.upstream.UpstreamException.Outcome;

/**
 * EST (RFC 7030) as an RA. The device's PKCS#10 request is forwarded unchanged, because only the device's key can sign
 * such a request.
 */
final class EstClient implements CaClient {
    private final URI enroll;
    private final CaConnection connection;
    private final DeferredRequests deferred;

    EstClient(URI url, CaConnection connection, DeferredRequests deferred) {
        String base = url.toString().replaceFirst("/+$", "");
        // Renewals go here too: simplereenroll would renew the certificate of the TLS client, which is the registrar.
        enroll = URI.create(base + (url.getPath().matches("/*") ? "/.well-known/est" : "") + "/simpleenroll");
        this.connection = connection;
        this.deferred = deferred;
    }

    @Override
    public Issuer.Result certify(CertificateTemplate template, CertificateRequest request, CertificateCheck check) {
        if (request.protocol() != CertificateRequest.Protocol.PKCS10) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.UNSUPPORTED, "this domain's CA supports only EST, so enroll with EST");
        }
        ForwardedRequests.requireVouchedFor(request, template);
        boolean wasDeferred = deferred.due(template, request.key()).isPresent();
        WebClient.Reply reply = connection.post(
                enroll,
                Bytes.utf8(Pem.wrapped(request.original())),
                "Content-Type",
                "application/pkcs10",
                "Content-Transfer-Encoding",
                "base64");
        if (reply.status() == 202) {
            deferred.put(template, request.key(), DeferredRequests.Progress.NONE, retryAfter(reply));
            throw UpstreamException.waiting();
        } else if (wasDeferred) {
            deferred.remove(template);
        }
        if (reply.status() != 200) {
            throw CaConnection.failure(reply);
        }
        List<Cert> sent = UpstreamException.reading(() -> Enrollment.sentCertificates(reply.body()));
        return check.passed(sent.stream()
                .filter(each -> each.key().equals(request.key()))
                .findFirst()
                .orElseThrow(() -> new UpstreamException(Outcome.FAULTY, "sent no certificate for the requested key")));
    }

    @Override
    public boolean revoke(Cert certificate, RevocationReason reason) {
        return false;
    }

    /** A Retry-After header that is missing or is a date counts as one minute. */
    private static Duration retryAfter(WebClient.Reply reply) {
        return Duration.ofSeconds(reply.headers()
                .firstValue("Retry-After")
                .filter(text -> text.matches("\\d{1,9}"))
                .map(Long::parseLong)
                .orElse(60L));
    }
}
