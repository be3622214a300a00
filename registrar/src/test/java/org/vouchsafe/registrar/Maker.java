package org.vouchsafe.registrar;

import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A manufacturer's keys: for IDevIDs, and for vouchers. */
public final class Maker {
    private static final AtomicInteger SERIALS = new AtomicInteger();

    public final Credential idevidCa;
    public final Credential masaCa;
    public final Credential signer;

    public Maker(String name) {
        idevidCa = Certificates.root(name + " IDevID CA");
        masaCa = Certificates.root(name + " MASA CA");
        signer = Certificates.issue(Certificates.named(name + " MASA").hosts(List.of(Endpoint.LOOPBACK)), masaCa);
    }

    public static String newSerial() {
        return "SN-%05d".formatted(SERIALS.incrementAndGet());
    }

    /** What a sound MASA would say to a request, but for the pin. */
    public static VoucherData answerTo(Artifact request) {
        return voucher(request.data().serialNumber())
                .withOptional(Leaf.NONCE, request.data().get(Leaf.NONCE));
    }

    public static VoucherData voucher(String serial) {
        return VoucherData.voucher(serial)
                .with(Leaf.CREATED_ON, DateTime.of(Instant.now()))
                .with(Leaf.ASSERTION, Assertion.PROXIMITY);
    }

    public Credential mint(String serial, URI masa) {
        return Certificates.issue(
                idevid(serial).masaUri(MasaUri.parse(masa.toString()).shortest()), idevidCa);
    }

    public static CertBuilder idevid(String serial) {
        return new CertBuilder(Name.of("Device").withSerialNumber(serial), Instant.now());
    }

    public Bytes sign(VoucherData data, Format format) {
        return Signer.masa(signer, false).signPayload(data.encodeUnchecked(format.encoding()), format);
    }

    public Reply reply(VoucherData data, Format format) {
        return MockServer.ok(sign(data, format).toArray(), format.mediaType());
    }
}
