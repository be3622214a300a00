package org.vouchsafe.sztp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

class EncodingsTest {
    private static final Credential CA =
            new CertBuilder(Name.of("CA"), Instant.now()).ca().selfSigned(KeyType.P256);
    private static final ConveyedInformation REDIRECT = new RedirectInformation(List.of(
            RedirectInformation.Server.at("https://[2001:db8::1]:8443", CA.chain()),
            RedirectInformation.Server.at("https://sztp.example", List.of())));
    private static final ConveyedInformation ONBOARDING = new OnboardingInformation(
            Optional.of(new BootImage(
                    Optional.of("<os> & co"),
                    Optional.of("2"),
                    List.of(URI.create("https://images.example/os?a=1&b=2")),
                    Optional.of(Bytes.EMPTY.sha256()))),
            Optional.of(Bytes.utf8("pre")),
            Optional.of(new OnboardingInformation.Configuration(
                    OnboardingInformation.Handling.REPLACE, Bytes.fromHex("00ff"))),
            Optional.empty());
    private static final CsrOffer OFFER =
            new CsrOffer(List.of(KeyAlgorithms.identifierOf(KeyType.P256)), List.of(CsrOffer.PKCS10));
    private static final DataRequest REQUEST = new DataRequest(
            true,
            Optional.of("model"),
            Optional.empty(),
            Optional.of("1"),
            Optional.of(Bytes.EMPTY.sha256()),
            Optional.of(OFFER),
            Optional.empty());
    private static final ProgressReport REPORT = new ProgressReport(
            ProgressType.BOOTSTRAP_COMPLETE,
            Optional.of("done"),
            List.of(new ProgressReport.HostKey("ssh-rsa", Bytes.utf8("key"))),
            CA.chain());
    private static final RpcError ERROR = new RpcError(
            "missing-attribute",
            Optional.empty(),
            Optional.of(new CsrRequest(
                    Optional.of(KeyAlgorithms.identifierOf(KeyType.RSA)), CsrOffer.PKCS10, Optional.empty())));
    private static final BootstrappingData DATA =
            new BootstrappingData(Bytes.utf8("a"), Optional.of(Bytes.utf8("b")), Optional.of(Bytes.utf8("c")), true);

    @ParameterizedTest
    @EnumSource(YangData.class)
    void whatIsWrittenReadsBackAndDamageIsRefusedProperly(YangData encoding) {
        check(REDIRECT, encoding.write(REDIRECT.document()), bytes -> ConveyedInformation.read(encoding.read(bytes)));
        check(
                ONBOARDING,
                encoding.write(ONBOARDING.document()),
                bytes -> ConveyedInformation.read(encoding.read(bytes)));
        check(REQUEST, encoding.write(REQUEST.document()), bytes -> DataRequest.read(encoding.read(bytes)));
        check(REPORT, encoding.write(REPORT.document()), bytes -> ProgressReport.read(encoding.read(bytes)));
        check(ERROR, encoding.write(ERROR.document()), bytes -> RpcError.read(encoding.read(bytes)));
        check(DATA, encoding.write(DATA.document()), bytes -> BootstrappingData.read(encoding.read(bytes)));
    }

    @ParameterizedTest
    @EnumSource(ConveyedArtifact.ContentType.class)
    void soDoArtifacts(ConveyedArtifact.ContentType type) {
        check(
                ONBOARDING,
                ConveyedArtifact.unsigned(ONBOARDING, type),
                bytes -> ConveyedArtifact.read(bytes).information());
        check(
                REDIRECT,
                ConveyedArtifact.signed(REDIRECT, type, CA),
                bytes -> ConveyedArtifact.read(bytes).information());
    }

    @Test
    void unsignedInformationIsABareContentInfo() {
        assertThat(ConveyedArtifact.unsigned(ONBOARDING, ConveyedArtifact.ContentType.JSON)
                        .hex())
                .matches("3082....060b2a864886f70d010910012ba082....0482....7b.*");
    }

    @ParameterizedTest
    @EnumSource(
            value = KeyType.class,
            names = {"P256", "RSA"})
    void onlyTheDeviceDecrypts(KeyType type) {
        Credential device = new CertBuilder(Name.of("Device"), Instant.now()).issuedBy(CA, type);
        for (Bytes artifact : List.of(
                ConveyedArtifact.signed(ONBOARDING, ConveyedArtifact.ContentType.JSON, CA),
                ConveyedArtifact.unsigned(REDIRECT, ConveyedArtifact.ContentType.DATA))) {
            Bytes encrypted = Encryption.encrypt(artifact, device.certificate());

            assertThat(Encryption.decrypt(encrypted, device)).isEqualTo(artifact);
            assertThatThrownBy(() -> Encryption.decrypt(encrypted, CA)).isInstanceOf(VerificationException.class);
        }
    }

    @Test
    void theDhcpOptionIsAListOfLengthsAndUris() {
        RedirectInformation.Server server = RedirectInformation.Server.at("https://192.0.2.1:8443", List.of());
        Bytes option = DhcpOption.write(List.of(server));
        List<String> skipped = new ArrayList<>();

        assertThat(option).isEqualTo(Bytes.fromHex("0016").concat(Bytes.utf8("https://192.0.2.1:8443")));
        assertThat(DhcpOption.read(
                                Bytes.fromHex("000b")
                                        .concat(Bytes.utf8("https://a/b"))
                                        .concat(option),
                                skipped::add)
                        .servers())
                .containsExactly(server);
        assertThat(skipped).singleElement().asString().contains("no path");
        assertThatThrownBy(() -> DhcpOption.read(Bytes.utf8("https://192.0.2.1"), skipped::add))
                .hasMessageContaining("preceded by a two-byte length");
        check(
                List.of(server),
                option,
                bytes -> DhcpOption.read(bytes, skipped::add).servers());
    }

    @Test
    void aCsrFollowsTheServersRequestInfoIfThatIsForItsKindOfKey() {
        Bytes template =
                Der.write(Der.read(Csr.create(Name.of("Wanted"), CA.key()), "", CertificationRequest::getInstance)
                        .getCertificationRequestInfo());
        CsrRequest request = new CsrRequest(Optional.empty(), CsrOffer.PKCS10, Optional.of(template));
        SigningKey key = SigningKey.generate(KeyType.P256);

        Csr answer = Csr.read(request.answer(key, Name.of("Own")));

        assertThat(List.of(answer.subject(), answer.key())).containsExactly(Name.of("Wanted"), key.publicKey());
        assertThatThrownBy(() -> request.answer(SigningKey.generate(KeyType.P384), Name.of("Own")))
                .hasMessageContaining("a different key type");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{urn:other}csr", ":csr", "a b:csr", "xmlns:csr"})
    void anIdentityWithoutAModuleIsNotWrittenAsBrokenXml(String identity) {
        RpcError error = new RpcError(
                "missing-attribute",
                Optional.empty(),
                Optional.of(new CsrRequest(Optional.empty(), identity, Optional.empty())));

        assertThatThrownBy(() -> YangData.XML.write(error.document()))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining("names no module");
    }

    private static <T> void check(T value, Bytes encoded, Function<Bytes, T> reader) {
        assertThat(reader.apply(encoded)).isEqualTo(value);
        Random random = new Random(8572);
        for (int round = 0; round < 200; round++) {
            byte[] damaged = encoded.toArray();
            damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
            Bytes input = Bytes.of(damaged).slice(0, round % 10 == 0 ? random.nextInt(damaged.length) : damaged.length);
            Throwable thrown = catchThrowable(() -> reader.apply(input));
            if (thrown != null) {
                assertThat(thrown)
                        .as(input.hex())
                        .isInstanceOfAny(
                                MalformedException.class, UnknownNodeException.class, VerificationException.class);
            }
        }
    }
}
