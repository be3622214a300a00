package org.vouchsafe.registrar.upstream;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificateId;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Responders;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.cmp.Template;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.upstream.UpstreamException.Outcome;

/**
 * CMP as an RA. The registrar sends its own ir, with the profile's template and raVerified. It never requests implicit
 * confirmation, so that the CA revokes any certificate that the registrar rejects or never receives.
 */
final class CmpClient implements CaClient {
    private static final Logger LOG = LoggerFactory.getLogger(CmpClient.class);
    private static final String CMC_CA = "1.3.6.1.5.5.7.3.27";

    private final UpstreamSettings settings;
    private final CaConnection connection;
    private final DeferredRequests deferred;
    private final Supplier<Credential> own;
    private final InstantSource clock;

    CmpClient(
            UpstreamSettings settings,
            CaConnection connection,
            DeferredRequests deferred,
            Supplier<Credential> own,
            InstantSource clock) {
        this.settings = settings;
        this.connection = connection;
        this.deferred = deferred;
        this.own = own;
        this.clock = clock;
    }

    @Override
    public Issuer.Result certify(CertificateTemplate template, CertificateRequest request, CertificateCheck check) {
        Optional<DeferredRequests.Progress> earlier = deferred.due(template, request.key())
                .filter(progress -> progress.reply().isPresent());
        Exchange exchange = new Exchange(earlier.orElse(DeferredRequests.Progress.NONE));
        try {
            if (earlier.isEmpty()) {
                exchange.send(
                        opening(request),
                        CertificationRequest.raVerified(Operation.IR, templateOf(template, request.key())));
            }
            if (exchange.isWaiting()) {
                exchange.next(new Body.PollRequest(0));
            }
            if (exchange.isWaiting()) {
                throw UpstreamException.waiting();
            }
            Issuer.Result result = conclude(exchange, check);
            earlier.ifPresent(over -> deferred.remove(template));
            return result;
        } catch (UpstreamException e) {
            if (exchange.canGoOn() && (e.outcome() == Outcome.WAITING || e.outcome() == Outcome.UNAVAILABLE)) {
                deferred.put(template, request.key(), exchange.progress, exchange.pause());
            } else if (earlier.isPresent()) {
                deferred.remove(template);
                if (exchange.body() instanceof Body.ErrorReport error) {
                    // The CA may have lost the transaction during an outage. The device's next request starts a new
                    // one.
                    throw new UpstreamException(
                            Outcome.UNAVAILABLE, "has ended a deferred transaction: " + error.status());
                }
            }
            throw e;
        }
    }

    @Override
    public boolean revoke(Cert certificate, RevocationReason reason) {
        Exchange exchange = new Exchange(DeferredRequests.Progress.NONE);
        exchange.send(
                Header.opening(certificate.issuer(), now()),
                new Body.RevocationRequest(CertificateId.of(certificate), reason.code()));
        Status status = exchange.body() instanceof Body.RevocationResponse response
                ? response.status()
                : errorIn(exchange.body());
        if (status.failures().contains(Failure.CERT_REVOKED) && exchange.body() instanceof Body.RevocationResponse) {
            return true;
        } else if (!status.isGranted()) {
            throw refusal(status);
        }
        return true;
    }

    private Issuer.Result conclude(Exchange exchange, CertificateCheck check) {
        if (!(exchange.body() instanceof Body.CertificationResponse response && response.answers(Operation.IR))) {
            throw refusal(errorIn(exchange.body()));
        } else if (!response.status().isGranted() || response.certificate().isEmpty()) {
            throw refusal(response.status());
        }
        Cert certificate = response.certificate().get();
        Issuer.Result result;
        try {
            result = check.passed(certificate);
        } catch (UpstreamException unfit) {
            reject(exchange, certificate, unfit);
            throw unfit;
        }
        exchange.next(Body.Confirmation.of(0, certificate, Status.ACCEPTED));
        if (!(exchange.body() instanceof Body.Acknowledgment)) {
            LOG.warn(
                    "the upstream CA did not acknowledge the confirmation of the certificate {}, so the certificate is not delivered",
                    certificate.number().toString(16));
            throw refusal(errorIn(exchange.body()));
        }
        return result;
    }

    private static void reject(Exchange exchange, Cert certificate, UpstreamException unfit) {
        try {
            exchange.next(
                    Body.Confirmation.of(0, certificate, Status.rejection(Failure.INCORRECT_DATA, unfit.reason())));
        } catch (UpstreamException e) {
            LOG.warn(
                    "the rejection of a certificate did not reach the upstream CA, so the certificate stays unconfirmed: {}",
                    e.reason());
        }
    }

    /** A pledge's own CMP message is included unchanged, as proof of origin (RFC 9733 section 4.1). */
    private Header opening(CertificateRequest request) {
        Header header = Header.opening(settings.cas().get(0).subject(), now());
        return request.protocol() == CertificateRequest.Protocol.CMP
                ? header.withOriginal(Message.parse(request.original()))
                : header;
    }

    private Template templateOf(CertificateTemplate wanted, VerifyingKey key) {
        Extension[] extensions = wanted.extensions().stream()
                .map(each -> new Extension(
                        new ASN1ObjectIdentifier(each.oid()),
                        each.critical(),
                        each.value().toArray()))
                .toArray(Extension[]::new);
        return new Template(
                Optional.of(wanted.subject()),
                Optional.of(key),
                Optional.of(clock.instant().plus(wanted.lifetime())),
                Optional.of(extensions).filter(some -> some.length > 0).map(some -> Der.write(new Extensions(some))));
    }

    /** Device certificates chain to the same CAs, so a valid path alone does not authorize a signer. */
    private void requireResponder(Cert signer, List<Cert> atHand) {
        List<Cert> anchors = settings.signers().contains(signer) ? List.of(signer) : settings.cas();
        PathBuilder.at(clock.instant(), anchors).toAnchor(signer, atHand);
        if (!anchors.contains(signer)
                && !signer.hasPurpose(KeyPurpose.CMC_RA)
                && !signer.purposes().contains(CMC_CA)) {
            throw new VerificationException(
                    "its signer " + signer
                            + " has neither the cmcCA nor the cmcRA extended key usage. If that certificate belongs to the CA, list it in ca.upstream.signers");
        }
    }

    private Optional<Instant> now() {
        return Optional.of(clock.instant());
    }

    private static Status errorIn(Body body) {
        if (body instanceof Body.ErrorReport error && !error.status().isGranted()) {
            return error.status();
        }
        throw new UpstreamException(Outcome.FAULTY, "responded with a message of the wrong type");
    }

    private static UpstreamException refusal(Status status) {
        if (status.isGranted()) {
            return new UpstreamException(Outcome.FAULTY, "granted the request, but sent no certificate");
        }
        return status.failures().contains(Failure.SYSTEM_UNAVAIL)
                ? new UpstreamException(Outcome.UNAVAILABLE, "is unavailable: " + status)
                : new UpstreamException(Outcome.REFUSED, "refused: " + status);
    }

    /** One transaction with the CA. Its state advances only on a verified response. */
    private final class Exchange {
        private DeferredRequests.Progress progress;

        Exchange(DeferredRequests.Progress progress) {
            this.progress = progress;
        }

        void next(Body body) {
            send(Header.answering(progress.reply().orElseThrow(), now()), body);
        }

        void send(Header header, Body body) {
            Message sent = Message.sign(header, body, own.get(), List.of());
            WebClient.Reply http = connection.post(settings.url(), sent.encoded(), "Content-Type", Message.MEDIA_TYPE);
            // RFC 9811 section 3.1: an error status may come with a CMP message too.
            if (http.status() != 200
                    && !http.headers().firstValue("Content-Type").orElse("").startsWith(Message.MEDIA_TYPE)) {
                throw CaConnection.failure(http);
            }
            Responders responders = new Responders(settings.signers(), CmpClient.this::requireResponder)
                    .knowing(settings.cas())
                    .knowing(progress.carried());
            Message reply;
            try {
                reply = UpstreamException.reading(() -> responders.replyTo(sent, http.body()));
            } catch (UpstreamException e) {
                throw http.status() >= 500
                        ? new UpstreamException(Outcome.UNAVAILABLE, "returned HTTP " + http.status())
                        : e;
            }
            progress = new DeferredRequests.Progress(
                    Optional.of(reply), progress.carried().isEmpty() ? reply.extraCerts() : progress.carried());
        }

        Body body() {
            return progress.reply().orElseThrow().body();
        }

        boolean isWaiting() {
            return body() instanceof Body.PollResponse
                    || (body() instanceof Body.CertificationResponse response
                            && response.status().isWaiting());
        }

        /** Whether the CA awaits a pollReq or a certConf. */
        boolean canGoOn() {
            return progress.reply().isPresent()
                    && (isWaiting()
                            || (body() instanceof Body.CertificationResponse response
                                    && response.status().isGranted()));
        }

        Duration pause() {
            return body() instanceof Body.PollResponse poll ? poll.checkAfter() : Duration.ZERO;
        }
    }
}
