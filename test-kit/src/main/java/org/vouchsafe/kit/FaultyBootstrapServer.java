package org.vouchsafe.kit;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.sztp.BootImage;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.DataRequest;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.RedirectInformation;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.sztp.YangData;
import org.vouchsafe.voucher.Artifact;

/**
 * An SZTP bootstrap server that gives every device bad onboarding information, and records whether any device accepted
 * it. The information refers to a boot image on this server that is never served, so a device that accepts it is not
 * harmed.
 */
public final class FaultyBootstrapServer implements AutoCloseable {
    private final Answers answers;
    private final HttpsServer server;

    FaultyBootstrapServer(String host, BadVouchers vouchers, SztpDefect defect, InstantSource clock) {
        Credential ca = new CertBuilder(Name.of("Test Bootstrap CA"), clock.instant())
                .ca()
                .selfSigned(KeyType.P256);
        Credential tls = new CertBuilder(Name.of("Test Bootstrap Server"), clock.instant())
                .hosts(List.of(host))
                .issuedBy(ca, KeyType.P256);
        answers = new Answers(new BadBootstrappingData(vouchers, clock), defect, ca.certificate());
        server = new HttpsServer(new Endpoint(host, 0), () -> tls, new Routes(List.of(answers)));
    }

    public URI url() {
        return server.endpoint().uri();
    }

    /** How many times it has sent onboarding information. */
    public int repliesSent() {
        return answers.sent.get();
    }

    /** Whether a device has asked for the boot image, or has reported progress. */
    public boolean wasTrusted() {
        return answers.trusted.get();
    }

    @Override
    public void close() {
        server.close();
    }

    /** Public only because Jersey requires it. Do not use it. */
    @Path("/")
    public static final class Answers {
        private final BadBootstrappingData data;
        private final SztpDefect defect;
        private final Cert tlsAnchor;
        private final AtomicInteger calls = new AtomicInteger();
        private final AtomicInteger sent = new AtomicInteger();
        private final AtomicBoolean trusted = new AtomicBoolean();

        private Answers(BadBootstrappingData data, SztpDefect defect, Cert tlsAnchor) {
            this.data = data;
            this.defect = defect;
            this.tlsAnchor = tlsAnchor;
        }

        @POST
        @Path("restconf/operations/" + Rpc.GET_DATA)
        public Response data(@Context ContainerRequestContext context) {
            Incoming request = Incoming.of(context);
            String serial = request.clientChain().stream()
                    .findFirst()
                    .flatMap(idevid -> idevid.subject().serialNumber())
                    .orElseThrow(() -> new HttpError(401, "present an IDevID with a serialNumber"));
            YangData encoding = request.mediaType().endsWith("xml") ? YangData.XML : YangData.JSON;
            Bytes body = request.body(Artifact.MAX_BYTES);
            DataRequest input = DataRequest.read(body.length() == 0 ? Item.Members.NONE : encoding.read(body));
            return Replies.of(
                    encoding.write(answer("https://" + request.header("Host"), serial, input)
                            .document()),
                    encoding.mediaType());
        }

        @POST
        @Path("restconf/operations/" + Rpc.REPORT_PROGRESS)
        public Response report() {
            trusted.set(true);
            return Response.noContent().build();
        }

        @GET
        @Path("image")
        public Response image() {
            trusted.set(true);
            throw new HttpError(404, "this server only tests devices, and has no image");
        }

        private BootstrappingData answer(String here, String serial, DataRequest input) {
            if (defect == SztpDefect.ANCHOR_IN_UNSIGNED_REDIRECT && calls.getAndIncrement() % 2 == 0) {
                return unsigned(
                        new RedirectInformation(List.of(RedirectInformation.Server.at(here, List.of(tlsAnchor)))));
            }
            sent.incrementAndGet();
            BootImage image = new BootImage(
                    Optional.of("bait"),
                    Optional.of("0"),
                    List.of(BootImage.uri(here + "/image")),
                    Optional.of(Bytes.random(32)));
            OnboardingInformation information =
                    new OnboardingInformation(Optional.of(image), Optional.empty(), Optional.empty(), Optional.empty());
            return defect == SztpDefect.UNSIGNED || defect == SztpDefect.ANCHOR_IN_UNSIGNED_REDIRECT
                    ? unsigned(information)
                    : data.make(information, serial, input.nonce(), defect);
        }

        private static BootstrappingData unsigned(ConveyedInformation information) {
            return new BootstrappingData(
                    ConveyedArtifact.unsigned(information, ConveyedArtifact.ContentType.JSON),
                    Optional.empty(),
                    Optional.empty(),
                    false);
        }
    }
}
