package org.vouchsafe.kit;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.message.StatusReport;

/** A registrar that answers every request with a bad voucher, and records whether the pledge accepted it. */
public final class FaultyRegistrar implements AutoCloseable {
    private final Answers answers;
    private final HttpsServer server;

    FaultyRegistrar(String host, Credential tls, BadVouchers vouchers, Defect defect) {
        answers = new Answers(vouchers, defect);
        server = new HttpsServer(new Endpoint(host, 0), () -> tls, new Routes(List.of(answers)));
    }

    public URI url() {
        return server.endpoint().uri();
    }

    /** How many vouchers it has sent. */
    public int vouchersSent() {
        return answers.sent.get();
    }

    /** Whether a pledge has reported a voucher as accepted, or has proceeded to EST enrollment. */
    public boolean wasTrusted() {
        return answers.trusted.get();
    }

    @Override
    public void close() {
        server.close();
    }

    /** Public only because Jersey requires it. Do not use it. */
    @Path("/.well-known")
    public static final class Answers {
        private final BadVouchers vouchers;
        private final Defect defect;
        private final AtomicInteger sent = new AtomicInteger();
        private final AtomicBoolean trusted = new AtomicBoolean();

        private Answers(BadVouchers vouchers, Defect defect) {
            this.vouchers = vouchers;
            this.defect = defect;
        }

        @POST
        @Path("brski/requestvoucher")
        public Response voucher(@Context ContainerRequestContext context) {
            Artifact voucher =
                    Artifact.read(vouchers.answering(Incoming.of(context).body(Artifact.MAX_BYTES), defect));
            sent.incrementAndGet();
            return Replies.of(voucher.forPledge(), voucher.format().mediaType());
        }

        @POST
        @Path("brski/voucher_status")
        public Response status(@Context ContainerRequestContext context) {
            Incoming request = Incoming.of(context);
            Encoding encoding = request.mediaType().endsWith("cbor") ? Encoding.CBOR : Encoding.JSON;
            trusted.compareAndSet(
                    false,
                    StatusReport.decode(request.body(Artifact.MAX_BYTES), encoding)
                            .status());
            return Response.ok().build();
        }

        @GET
        @Path("est/{operation}")
        public Response est() {
            trusted.set(true);
            throw new HttpError(403, "this registrar only tests vouchers, and does not enroll devices");
        }

        @POST
        @Path("est/{operation}")
        public Response enroll() {
            return est();
        }
    }
}
