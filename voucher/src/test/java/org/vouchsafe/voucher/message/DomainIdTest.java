package org.vouchsafe.voucher.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DEROctetString;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Samples;

class DomainIdTest {
    private static final String SKI = "2.5.29.14";
    private static final VerifyingKey KEY = SigningKey.generate(KeyType.P256).publicKey();

    static Stream<Bytes> derived() {
        Bytes sha1 = KEY.bits().digest("SHA-1");
        return Stream.of(
                sha1,
                Bytes.fromHex("4" + sha1.hex().substring(25)),
                KEY.bits().sha256().slice(0, 20),
                KEY.bits().digest("SHA-384").slice(0, 20),
                KEY.bits().digest("SHA-512").slice(0, 20),
                KEY.spki().sha256(),
                KEY.spki().digest("SHA-1"));
    }

    @ParameterizedTest
    @MethodSource("derived")
    @DisplayName(
            "RFC 8995 section 5.8.2: domainID is the subject key identifier, by any method of RFC 5280 or RFC 7093")
    void keyIdentifier(Bytes id) {
        assertThat(DomainId.of(claiming(id))).isEqualTo(id);
    }

    @Test
    @DisplayName("RFC 8995 section 5.8.2: without one, it is the SHA-256 of the SubjectPublicKeyInfo")
    void absent() {
        assertThat(DomainId.of(Samples.named("Domain").without(SKI).certify(KEY, Samples.VENDOR)))
                .isEqualTo(KEY.spki().sha256());
    }

    @Test
    @DisplayName("RFC 8995 section 11.2: an identifier copied from another domain is not logged")
    void copied() {
        Cert victim = Samples.VENDOR.certificate();
        Bytes logged = DomainId.of(claiming(DomainId.of(victim)));
        assertThat(logged).isEqualTo(KEY.spki().sha256());
        assertThat(DomainId.names(logged, victim)).isFalse();
    }

    @Test
    @DisplayName("RFC 8995 section 5.8.3: a registrar knows its domain by its identifier and by its key's hash")
    void ownDomain() {
        Bytes arbitrary = Bytes.fromHex("0102");
        assertThat(List.of(arbitrary, KEY.spki().sha256())).allMatch(id -> DomainId.names(id, claiming(arbitrary)));
    }

    private static Cert claiming(Bytes id) {
        return Samples.named("Domain")
                .extension(SKI, false, Der.write(new DEROctetString(id.toArray())))
                .certify(KEY, Samples.VENDOR);
    }
}
