package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;

class IdevidIssuerTest {
    private static final String KEY_ID =
            Samples.VENDOR.key().publicKey().keyId().hex();
    private static final IdevidIssuer ISSUER = IdevidIssuer.of(Samples.PLEDGE.certificate());

    @Test
    @DisplayName("RFC 8366bis section 6.3: the value is the whole extnValue of the authority key identifier")
    void value() {
        assertThat(ISSUER.value().hex()).isEqualTo("041830168014" + KEY_ID);
        assertThat(IdevidIssuer.issuedBy(Samples.VENDOR.certificate())).isEqualTo(ISSUER);
    }

    @ParameterizedTest
    @ValueSource(strings = {"041830168014", "30168014", ""})
    @DisplayName("RFC 8366 section 5.3: each of its three readings names the issuer, and no other")
    void readings(String prefix) {
        assertThat(ISSUER.isNamedBy(Bytes.fromHex(prefix + KEY_ID))).isTrue();
        assertThat(ISSUER.isNamedBy(Bytes.fromHex(prefix + "00".repeat(20)))).isFalse();
        assertThat(ISSUER.isNamedBy(Bytes.fromHex(prefix + KEY_ID + "00"))).isFalse();
        assertThat(ISSUER.isNamedBy(Bytes.fromHex(prefix))).isFalse();
    }

    @Test
    @DisplayName("RFC 5280 section 4.2.1.1: an identifier with further fields is still named by its key identifier")
    void furtherFields() {
        String identifier = "30208014" + KEY_ID + "a1058203612e62" + "820101";
        IdevidIssuer longer = IdevidIssuer.of(Samples.named("Pledge")
                .extension("2.5.29.35", false, Bytes.fromHex(identifier))
                .issuedBy(Samples.VENDOR, KeyType.P256)
                .certificate());
        assertThat(longer.value().hex()).isEqualTo("0422" + identifier);
        assertThat(longer.isNamedBy(ISSUER.value())).isTrue();
    }

    @Test
    @DisplayName("RFC 8366bis section 6.1: an IDevID without the extension is named by its own key")
    void absent() {
        Cert idevid = Samples.named("Pledge")
                .without("2.5.29.35")
                .issuedBy(Samples.VENDOR, KeyType.P256)
                .certificate();
        assertThat(IdevidIssuer.of(idevid).value().hex())
                .isEqualTo("041830168014" + idevid.key().keyId().hex());
    }
}
