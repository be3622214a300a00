package org.vouchsafe.cli.bench;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** Generates requests in advance, each for a new device, from many registrars that each have their own CA. */
final class Workload {
    private final Factory factory;
    private final MasaUri masa;
    private final Format format;
    private final List<Credential> registrars;

    /** One request, with the values that its voucher must contain. */
    record Sample(String serial, Nonce nonce, Credential registrar, Bytes body) {}

    Workload(Factory factory, MasaUri masa, Format format, int registrarCount) {
        this.masa = masa;
        this.factory = factory;
        this.format = format;
        Instant now = Instant.now();
        registrars = IntStream.range(0, registrarCount)
                .mapToObj(i -> new CertBuilder(Name.of("Registrar " + i), now)
                        .registrar()
                        .issuedBy(
                                new CertBuilder(Name.of("Domain CA " + i), now)
                                        .ca()
                                        .selfSigned(KeyType.P256),
                                KeyType.P256))
                .toList();
    }

    Format format() {
        return format;
    }

    Credential registrar(int index) {
        return registrars.get(index % registrars.size());
    }

    /** The serial numbers are random, which is the worst case for an index. */
    List<Sample> make(int count, Runnable progress) {
        return IntStream.range(0, count)
                .parallel()
                .mapToObj(i -> {
                    progress.run();
                    return sample("B-" + Bytes.random(8).hex(), registrar(i));
                })
                .toList();
    }

    /** Throws unless the voucher is the right one for the request, and chains to the MASA's trust anchor. */
    static void verify(Sample sample, Bytes reply, List<Cert> anchors) {
        Artifact voucher = Artifact.read(reply);
        voucher.verify(anchors, Optional.of(Instant.now()));
        VoucherData data = voucher.data();
        boolean pinsOurs = data.pins().stream()
                .anyMatch(pin -> sample.registrar.chain().stream().anyMatch(pin::matches));
        if (!data.serialNumber().equals(sample.serial)
                || !data.get(Leaf.NONCE).equals(Optional.of(sample.nonce))
                || !pinsOurs) {
            throw new VerificationException("a voucher has the wrong serial number, nonce or pin");
        }
    }

    private Sample sample(String serial, Credential registrar) {
        Credential device = factory.mint(serial, KeyType.P256, Optional.of(masa));
        Nonce nonce = Nonce.random();
        VoucherData shared = VoucherData.request(serial)
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.CREATED_ON, DateTime.of(Instant.now()))
                .with(Leaf.NONCE, nonce);
        Bytes inner =
                Signer.pledge(device).sign(shared.with(Leaf.PROXIMITY_REGISTRAR_CERT, registrar.certificate()), format);
        Bytes outer = Signer.registrar(registrar, device.withoutRoot().chain())
                .sign(
                        shared.with(
                                        Leaf.IDEVID_ISSUER,
                                        IdevidIssuer.of(device.certificate()).value())
                                .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, inner),
                        format);
        return new Sample(serial, nonce, registrar, outer);
    }
}
