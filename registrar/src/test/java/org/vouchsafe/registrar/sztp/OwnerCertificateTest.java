package org.vouchsafe.registrar.sztp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.DomainKeys;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.Rollover;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.voucher.Leaf;

@DisplayName("The owner certificate")
class OwnerCertificateTest extends WithBootstrapServer {
    @Test
    void outlastsARestartAndIsReplacedWhenAgedOrRevoked() {
        Credential idevid = ready("x").idevid();
        Cert first = signer(ask(device(idevid), DISTRUSTING));
        site.restart(settings() + manufacturers());
        Device device = device(idevid);
        assertThat(signer(ask(device, DISTRUSTING))).isEqualTo(first);

        site.clock.advance(Duration.ofDays(4));
        Cert second = signer(ask(device, DISTRUSTING));
        assertThat(second.key()).isNotEqualTo(first.key());

        site.api().at("certificates", second.number().toString(16), "revoke").send("POST", new JsonBuilder());
        Device checking = device();
        stage(staging(checking.serial(), "x"));
        load(voucher(checking).with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, true));
        WebClient.Reply reply = ask(checking, DISTRUSTING);
        assertThat(signer(reply).key()).isNotEqualTo(second.key());
        assertThat(CertificateBag.read(data(reply).ownerCertificate().orElseThrow())
                        .crls())
                .singleElement()
                .matches(crl -> Crl.read(crl).lists(second) && Crl.read(crl).covers(signer(reply)));
    }

    @Test
    void servesFromMemoryIfItsFileCannotBeWritten() throws IOException {
        Path file = site.folder.resolve("keys/sztp-owner.pem");
        Files.deleteIfExists(file);
        site.restart(settings() + manufacturers());
        Files.createDirectories(file.resolve("in-the-way"));
        try {
            Device device = ready("x");
            assertThat(signer(ask(device, DISTRUSTING))).isEqualTo(signer(ask(device, DISTRUSTING)));
        } finally {
            Folders.delete(file);
            site.restart(settings() + manufacturers());
        }
    }

    @Test
    void servesVouchersForEitherRootDuringARollover() {
        Device early = ready("x");
        Cert former = site.anchor();
        Credential next = DomainKeys.newCa(site.clock.instant());
        Path ca = folder.resolve("keys/domain-ca.pem");
        new Rollover(folder)
                .begin(ca, ca, next, Optional.of(site.clock.instant().plus(Duration.ofDays(90))), site.clock.instant());
        Eventually.holds("the new CA issues", () -> site.anchor().equals(next.certificate()));

        assertThat(signer(ask(early, DISTRUSTING)).isSignedBy(former)).isTrue();
        assertThat(signer(ask(ready("x"), DISTRUSTING)).isSignedBy(former))
                .as("by way of the cross certificate")
                .isTrue();

        new Rollover(folder).retire(CaId.of(former));
        Eventually.holds(
                "the registrar is under the new root", () -> site.certificate().isSignedBy(next.certificate()));
        assertThat(signer(ask(ready("x"), DISTRUSTING)).isSignedBy(next.certificate()))
                .isTrue();
    }

    @Test
    void mayBeTheOperatorsOwnWhoseVouchersNoBrskiPledgeIsSent() {
        Credential own = Certificates.named("Pinned owner").selfSigned(KeyType.P256);
        KeyFiles.write(own, folder.resolve("owner.pem"));
        site.restart(settings() + "sztp: {owner: {certificate: owner.pem}, sign: always}\n" + manufacturers());
        try {
            Device device = device();
            stage(staging(device.serial(), "x"));
            load(voucher(device).with(Leaf.PINNED_DOMAIN_CERT, own.certificate()));

            assertThat(signer(ask(device, TRUSTING))).isEqualTo(own.certificate());
            assertReply(device.ask(), 202, "approval");
            assertDenied(ask(ready("x"), TRUSTING), "the device needs signed data");
            assertThatThrownBy(() -> site.restart("sztp: {url: 'https://elsewhere.example'}\n"))
                    .hasMessageContaining("is not valid for this host");
        } finally {
            site.restart(settings() + manufacturers());
        }
    }
}
