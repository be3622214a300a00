package org.vouchsafe.pledge;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A manufacturer: its factory, and the key whose vouchers its pledges trust. */
final class Maker {
    private final AtomicInteger serials = new AtomicInteger();

    final Factory factory = Factory.named("Acme IDevID CA", InstantSource.system());
    final Credential masaCa = Certificates.root("Acme MASA CA");
    final Credential signer =
            Certificates.issue(Certificates.named("Acme MASA").hosts(List.of(MockServer.HOST)), masaCa);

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

    Credential mint() {
        return factory.mint("SN-%05d".formatted(serials.incrementAndGet()), KeyType.P256, Optional.empty());
    }

    Pledge.Builder pledge(Credential idevid) {
        return Pledge.builder(idevid, List.of(masaCa.certificate())).patience(Duration.ZERO);
    }

    Bytes sign(VoucherData data, Format format) {
        return Signer.masa(signer, false).signPayload(data.encodeUnchecked(format.encoding()), format);
    }

    Reply reply(VoucherData data, Format format) {
        return MockServer.ok(sign(data, format).toArray(), format.mediaType());
    }
}
