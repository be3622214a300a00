package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.inventory.Product.PinPolicy;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/**
 * Whoever holds a request can change the certificates that it carries. Signing the owner's request anew with such a set
 * gives all that a replay could, and in JWS, where the set is signed, more.
 */
class OwnersPinTest extends BackOffice {
    private final Credential root = TestMasa.ca("Shared root", clock);
    private final Credential anchor = ca("Owner").issuedBy(root, KeyType.P256);
    private final Credential issuing = ca("Site").issuedBy(anchor, KeyType.P256);
    private final Credential stranger = TestMasa.ca("Stranger", clock);
    private final Credential lookAlike = ca("Site").issuedBy(TestMasa.ca("Owner", clock), KeyType.P256);

    Stream<Arguments> policiesAndFormats() {
        return Stream.of(PinPolicy.values())
                .flatMap(policy -> Stream.of(Format.values()).map(format -> Arguments.of(policy, format)));
    }

    @ParameterizedTest
    @MethodSource("policiesAndFormats")
    void noCarriedCertificateMovesThePinOffTheOwnersPath_Rfc8995Section5_5_2(PinPolicy policy, Format format) {
        Scene scene = sold(policy, format);
        Cert own = scene.registrar.certificate();
        List<Cert> recertified = scene.certificate("Registrar")
                .registrar()
                .issuedBy(lookAlike, scene.registrar.key())
                .chain();
        List<Cert> crossed = ca("Site").issuedBy(stranger, issuing.key()).chain();
        List<List<Cert>> additions = List.of(
                List.of(),
                crossed,
                ca("Owner").issuedBy(stranger, anchor.key()).chain(),
                lookAlike.chain(),
                recertified);
        KeyReference expected = switch (policy) {
            case REGISTRAR -> new KeyReference.Certificate(own);
            case ISSUING_CA -> new KeyReference.Certificate(issuing.certificate());
            case TOP_CA -> new KeyReference.Certificate(anchor.certificate());
            case PUBLIC_KEY -> new KeyReference.Key(own.key());
            case PUBLIC_KEY_SHA256 -> new KeyReference.KeyHash(own.key().fingerprint());
        };
        for (VoucherData request : List.of(scene.data(), scene.nonceless())) {
            for (List<Cert> added : additions) {
                assertThat(scene.voucherIn(post(scene, request, List.of(own), added, issuing.chain()))
                                .pins())
                        .containsExactly(expected);
            }
            Scene.refused(post(scene, request, List.of(own), crossed), 403, "has an owner");
            Scene.refused(post(scene, request, recertified, issuing.chain()), 403, "has an owner");
        }
    }

    @ParameterizedTest
    @EnumSource
    void carryingOrCertifyingTheOwnersCaMakesNobodyTheOwner(Format format) {
        Scene scene = sold(PinPolicy.TOP_CA, format);
        List<Cert> crossed = ca("Owner").issuedBy(stranger, anchor.key()).chain();
        for (Credential ca : List.of(lookAlike, stranger, root)) {
            scene.registrar = scene.registrarUnder(ca);
            for (VoucherData request : List.of(scene.data(), scene.nonceless())) {
                Scene.refused(
                        post(scene, request, scene.registrar.chain(), crossed, issuing.chain()), 403, "has an owner");
            }
        }
        assertThat(vouchersOf(scene.serial)).isEmpty();
    }

    private Scene sold(PinPolicy policy, Format format) {
        Scene scene = new Scene(masa, product("pin", policy).ca(), format);
        scene.registrar = scene.registrarUnder(issuing);
        sell(scene, anchor);
        return scene;
    }

    private CertBuilder ca(String name) {
        return new CertBuilder(Name.of(name), clock.instant()).ca();
    }

    @SafeVarargs
    private static WebClient.Reply post(Scene scene, VoucherData request, List<Cert>... carried) {
        Credential signer = new Credential(
                scene.registrar.key(),
                Stream.of(carried).flatMap(List::stream).distinct().toList());
        return scene.post(Signer.registrar(signer, List.of()).sign(request, scene.format));
    }
}
