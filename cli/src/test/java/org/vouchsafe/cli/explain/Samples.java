package org.vouchsafe.cli.explain;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;

/** A device and a registrar, and files with what they would send. */
final class Samples {
    static final String SERIAL = "SN-0001";

    final Credential maker = named("Maker CA").ca().selfSigned(KeyType.P256);
    final Credential domain = named("Domain CA").ca().selfSigned(KeyType.P256);
    final Credential registrar = named("Registrar")
            .registrar()
            .until(Instant.now().plus(Duration.ofDays(30)))
            .issuedBy(domain, KeyType.P256);
    final Credential device = new CertBuilder(Name.of("Device").withSerialNumber(SERIAL), Instant.now())
            .masaUri("masa.example:9443")
            .issuedBy(maker, KeyType.P256);

    private final Nonce nonce = Nonce.random();
    private final Path folder;

    Samples(Path folder) {
        this.folder = folder;
    }

    static CertBuilder named(String name) {
        return new CertBuilder(Name.of(name), Instant.now());
    }

    /** The same certificates, with a key that is not theirs. */
    static Credential forged(Credential genuine) {
        return new Credential(SigningKey.generate(KeyType.P256), genuine.chain());
    }

    Bytes pledgeRequest(Credential signer, Format format) {
        VoucherData data = VoucherData.request(SERIAL)
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, nonce)
                .with(Leaf.PROXIMITY_REGISTRAR_CERT, registrar.certificate());
        return Signer.pledge(signer).sign(data, format);
    }

    VoucherData around(Bytes pledgeRequest) {
        return VoucherData.request(SERIAL)
                .with(Leaf.NONCE, nonce)
                .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, pledgeRequest);
    }

    Bytes request(Credential byPledge, Credential byRegistrar, Format format) {
        return Signer.registrar(byRegistrar, device.withoutRoot().chain())
                .sign(around(pledgeRequest(byPledge, format)), format);
    }

    Bytes request(Format format) {
        return request(device, registrar, format);
    }

    /** The registrar's request around one that this agent carried, having signed for this serial number. */
    Bytes carried(Credential agent, String signedSerial) {
        VoucherData data = VoucherData.request(SERIAL)
                .with(Leaf.ASSERTION, Assertion.AGENT_PROXIMITY)
                .with(Leaf.NONCE, nonce)
                .with(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT, registrar.certificate())
                .with(Leaf.AGENT_SIGNED_DATA, AgentSignedData.sign(signedSerial, Instant.now(), agent));
        return Signer.registrar(registrar, List.of())
                .sign(
                        around(Signer.pledge(device).sign(data, Format.JWS)).with(Leaf.AGENT_SIGN_CERT, agent.chain()),
                        Format.JWS);
    }

    Path pem(Credential credential) {
        return file(Bytes.utf8(credential.certificate().pem()));
    }

    Path file(Bytes content) {
        Path file = folder.resolve(content.sha256().hex());
        LocalFiles.write(file, content);
        return file;
    }
}
