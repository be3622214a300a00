package org.vouchsafe.kit;

import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A manufacturer's keys: for IDevIDs, and for vouchers. */
final class Maker {
    private static final AtomicInteger SERIALS = new AtomicInteger();

    final Factory factory;
    final Credential masaCa;
    final Credential signer;

    Maker(String name) {
        factory = Factory.named(name + " IDevID CA", InstantSource.system());
        masaCa = Certificates.root(name + " MASA CA");
        signer = Certificates.issue(Certificates.named(name + " MASA").hosts(List.of(Endpoint.LOOPBACK)), masaCa);
    }

    static String newSerial() {
        return "SN-%05d".formatted(SERIALS.incrementAndGet());
    }

    /** What a sound MASA would say to a request, but for the pin. */
    static VoucherData answerTo(Artifact request) {
        return voucher(request.data().serialNumber())
                .withOptional(Leaf.NONCE, request.data().get(Leaf.NONCE));
    }

    static VoucherData voucher(String serial) {
        return VoucherData.voucher(serial)
                .with(Leaf.CREATED_ON, DateTime.of(Instant.now()))
                .with(Leaf.ASSERTION, Assertion.PROXIMITY);
    }

    Credential mint(String serial, URI masa) {
        return factory.mint(serial, KeyType.P256, Optional.of(MasaUri.parse(masa.toString())));
    }

    Pledge.Builder pledge(Credential idevid) {
        return Pledge.builder(idevid, List.of(masaCa.certificate())).patience(Duration.ZERO);
    }

    Bytes sign(VoucherData data, Format format) {
        return Signer.masa(signer, false).signPayload(data.encodeUnchecked(format.encoding()), format);
    }

    Response reply(VoucherData data, Format format) {
        return Replies.of(sign(data, format), format.mediaType());
    }
}
