package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;

/** RFC 8995 sections 2.6.1, 5.6.1 and 5.6.2, and RFC 8366 section 5.3: what a pledge checks of a voucher. */
class PledgeChecksTest extends WithMockRegistrar {
    @ParameterizedTest
    @EnumSource(Format.class)
    void thePinMayBeTheRootAnIntermediateOrTheRegistrarsCertificateKeyOrKeyHash(Format format) {
        for (KeyReference pin : Stream.concat(
                        pinsOf(registrar.certificate()), ca.chain().stream().map(KeyReference.Certificate::new))
                .toList()) {
            pinning(pin);

            assertThat(onboard(pledge().format(format)).imprint().pin()).isEqualTo(pin);
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void aPinOfAnyKindThatIsNotThisServersIsRefusedAndNothingIsEnrolled(Format format) {
        pinsOf(Certificates.root("Domain Root").certificate()).forEach(pin -> {
            pinning(pin);
            assertFails(pledge().format(format), "verifying voucher");
        });
        assertThat(server.calls())
                .extracting(MockServer.Call::operation)
                .containsOnly("requestvoucher", "voucher_status");
    }

    @Test
    void aVoucherWithoutAPinIsRefused() {
        vouchers(data -> data.without(Leaf.PINNED_DOMAIN_CERT));
        assertFails(pledge(), "verifying voucher", "pin");
    }

    @Test
    void carryingThePinnedCertificateIsNotChainingToIt() {
        Credential impostor = Certificates.named("Registrar").registrar().selfSigned(KeyType.P256);
        server.present(
                new Credential(impostor.key(), List.of(impostor.certificate(), ca.certificate(), root.certificate())));
        assertFails(pledge(), "verifying voucher", "does not chain to a trusted CA");
    }

    @Test
    void anotherDeviceOfTheDomainCannotPoseAsItsRegistrar() {
        server.present(Certificates.issue(Certificates.named("LDevID").purposes(KeyPurpose.CLIENT_AUTH), ca));
        assertFails(pledge(), "not for a server");

        server.present(Certificates.issue(Certificates.named("Registrar").purposes(KeyPurpose.CMC_RA), ca));
        assertThat(onboard(pledge()).domainCas()).contains(root.certificate());
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void anotherDeviceCannotVouchEvenWhereOneRootAnchorsIdevidsAndVouchers(Format format) {
        Credential sibling = pledge().build().idevid();
        server.on(
                "requestvoucher",
                call -> MockServer.ok(
                        Signer.masa(sibling, false)
                                .sign(voucherFor(call), format)
                                .toArray(),
                        format.mediaType()));

        assertFails(
                Pledge.builder(pledge().build().idevid(), maker.factory.ca().chain())
                        .format(format),
                "is a device and not a MASA");
    }

    @Test
    void aRequestIsNoVoucher() {
        server.on("requestvoucher", call -> maker.reply(requestIn(call).data(), Format.CMS));
        assertFails(pledge(), "this is a request");
    }

    @Test
    void theAssertionHasToBeThereAndToSuitTheDevice() {
        assertFails(pledge().assertions(Set.of(Assertion.VERIFIED)), "the voucher asserts proximity");
        vouchers(data -> data.without(Leaf.ASSERTION));
        assertFails(pledge(), "assert");
    }

    @Test
    void unknownMembersAreSkipped() {
        server.on("requestvoucher", call -> {
            String json = voucherFor(call)
                    .encode(Encoding.JSON)
                    .text()
                    .replace("\"assertion\"", "\"colour\":[1],\"assertion\"");
            return MockServer.ok(
                    Signer.masa(maker.signer, false)
                            .signPayload(Bytes.utf8(json), Format.CMS)
                            .toArray(),
                    call.type());
        });

        assertThat(onboard(pledge()).imprint().voucher().envelope().payload().text())
                .contains("colour");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void aNoncelessVoucherIsAcceptedOnlyByChoiceAndUntilItExpires(Format format) {
        Instant end = Instant.now().plus(Duration.ofDays(1));
        vouchers(data -> data.without(Leaf.NONCE).with(Leaf.EXPIRES_ON, DateTime.of(end)));

        assertFails(pledge().format(format), "no nonce");
        assertFails(pledge().format(format).acceptNonceless().clock(() -> end.plusSeconds(1)), "expired on");
        assertFails(pledge().format(format).acceptNonceless().withoutClock(), "has no clock");
        assertThat(onboard(pledge().format(format).acceptNonceless())
                        .imprint()
                        .voucher()
                        .data()
                        .has(Leaf.NONCE))
                .isFalse();
        assertThat(onboard(pledge().format(format)
                                .acceptNonceless()
                                .withoutClock()
                                .ignoreExpiryWithoutClock())
                        .ldevid())
                .isNotNull();
    }

    @Test
    void aRightNonceDoesNotExcuseAnExpiry() {
        vouchers(data -> data.without(Leaf.CREATED_ON).with(Leaf.EXPIRES_ON, DateTime.of(Instant.EPOCH)));
        assertFails(pledge(), "expired on");
    }

    @Test
    void onlyAPledgeWithAClockChecksTheTimesInCertificatesOrSendsOne() {
        server.present(Certificates.issue(
                Certificates.expired(Certificates.named("Registrar").registrar()), ca));
        assertFails(pledge(), "\"CN=Registrar\" expired");

        reset();
        Credential oldMasa = Certificates.issue(Certificates.expired(Certificates.named("Old MASA")), maker.masaCa);
        server.on(
                "requestvoucher",
                call -> MockServer.ok(
                        Signer.masa(oldMasa, false)
                                .sign(voucherFor(call), Format.CMS)
                                .toArray(),
                        call.type()));
        assertFails(pledge(), "\"CN=Old MASA\" expired");

        server.present(Certificates.issue(
                Certificates.expired(Certificates.named("Registrar").registrar()), ca));
        onboard(pledge().withoutClock());
        assertThat(server.calls("requestvoucher"))
                .extracting(call -> requestIn(call).data().has(Leaf.CREATED_ON))
                .containsExactly(true, false);
    }

    @Test
    void whenTheVoucherDemandsRevocationChecksEachCertificateNeedsACurrentListOfItsIssuers() {
        vouchers(data -> data.with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, true));
        Crl stale = Crl.read(Crl.create(ca, List.of(), Instant.EPOCH, Instant.EPOCH.plusSeconds(1)));

        for (List<Crl> lacking : List.of(
                List.<Crl>of(),
                List.of(crl(ca)),
                List.of(crl(root), stale),
                List.of(crl(root), crl(Certificates.root("Domain CA"))))) {
            assertFails(pledge().crls(lacking), "no current CRL");
        }
        assertFails(pledge().crls(List.of(crl(root, ca), crl(ca))), "\"CN=Domain CA\" has been revoked");
        assertThat(onboard(pledge().crls(List.of(crl(root), crl(ca)))).domainCas())
                .contains(root.certificate());
    }

    @Test
    void whenTheVoucherIsSilentTheListsAtHandCountAndWhenItSaysFalseTheyDoNot() {
        List<Crl> revoking = List.of(crl(ca, registrar));
        assertFails(pledge().crls(revoking), "has been revoked");

        vouchers(data -> data.with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, false));
        assertThat(onboard(pledge().crls(revoking)).domainCas()).contains(root.certificate());
    }

    @Test
    void aListInTheCasNameThatCannotBeVerifiedIsNotPassedOverIfItListsTheServer() {
        Crl unverifiable = crl(Certificates.root("Domain CA"), registrar);
        assertFails(pledge().crls(List.of(crl(ca), unverifiable)), "cannot be verified");
    }

    @Test
    void aServerThatIsItsCasNamesakeIsCheckedForRevocationToo() {
        Credential namesake = Certificates.issue(Certificates.named("Domain CA").registrar(), ca);
        server.present(namesake);
        assertFails(pledge().crls(List.of(crl(ca, namesake))), "has been revoked");
    }

    private void pinning(KeyReference pin) {
        vouchers(data -> data.without(Leaf.PINNED_DOMAIN_CERT).withPin(pin));
    }

    private static Stream<KeyReference> pinsOf(Cert certificate) {
        return Stream.of(
                new KeyReference.Certificate(certificate),
                new KeyReference.Key(certificate.key()),
                new KeyReference.KeyHash(certificate.key().fingerprint()));
    }

    private static Crl crl(Credential issuer, Credential... revoked) {
        Instant now = Instant.now();
        List<Crl.Entry> entries = Stream.of(revoked)
                .map(each -> new Crl.Entry(each.certificate().number(), now))
                .toList();
        return Crl.read(Crl.create(issuer, entries, now, now.plus(Duration.ofDays(1))));
    }
}
