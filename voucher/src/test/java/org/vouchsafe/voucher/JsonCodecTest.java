package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.voucher.Samples.assertMalformed;
import static org.vouchsafe.voucher.Samples.json;
import static org.vouchsafe.voucher.Samples.readVoucher;

import java.net.URI;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;

class JsonCodecTest {
    @Test
    @DisplayName(
            "RFC 7951 section 6: binary is padded base64, a boolean is bare, and manufacturer-proprietary is base64url")
    void exactOutput() {
        VoucherData voucher = Samples.VOUCHER
                .with(Leaf.NONCE, Samples.NONCE)
                .with(Leaf.DOMAIN_CERT_REVOCATION_CHECKS, false)
                .with(Leaf.IDEVID_ISSUER, Bytes.fromHex("fbff"))
                .with(Leaf.MANUFACTURER_PROPRIETARY, Bytes.fromHex("fbff"));
        assertThat(voucher.encode(Encoding.JSON).text())
                .isEqualTo(json("{'ietf-voucher:voucher':{'assertion':'logged','created-on':'2030-01-01T00:00:00Z',"
                                + "'domain-cert-revocation-checks':false,'idevid-issuer':'+/8=','nonce':'MTIzNDU2Nzg=','pinned-domain-cert':'"
                                + Samples.DOMAIN.certificate().der().base64()
                                + "','serial-number':'A1','manufacturer-proprietary':'-_8'}}")
                        .text());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-_XE9zK9q8Ll1qylMtLKeg",
                "-_XE9zK9q8Ll1qylMtLKeg==",
                "+/XE9zK9q8Ll1qylMtLKeg",
                "+/XE9zK9q8Ll1qylMtLKeg=="
            })
    @DisplayName("RFC 8995 appendix C: a nonce in any base64 is compared by its octets, and relayed as it was spelled")
    void nonceSpellings(String text) {
        Nonce nonce = readVoucher("'nonce':'" + text + "'").get(Leaf.NONCE).orElseThrow();
        assertThat(nonce).isEqualTo(Nonce.of(Bytes.fromHex("fbf5c4f732bdabc2e5d6aca532d2ca7a")));
        assertThat(Samples.REQUEST.with(Leaf.NONCE, nonce).encode(Encoding.JSON).text())
                .contains('"' + text + '"');
    }

    @Test
    @DisplayName("RFC 7951 section 6.6: a nonce that looks hexadecimal is still base64")
    void hexLookingNonce() {
        assertThat(readVoucher("'nonce':'62a2e7693d82fcda2624de58fb6722e5'")
                        .get(Leaf.NONCE)
                        .orElseThrow()
                        .octets()
                        .length())
                .isEqualTo(24);
    }

    @Test
    @DisplayName("RFC 8995 section 5.2: our nonces are fresh, 16 octets long, and in padded base64")
    void ownNonce() {
        assertThat(Nonce.random()).isNotEqualTo(Nonce.random()).asString().matches("[A-Za-z0-9+/]{22}==");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @DisplayName("RFC 8366 section 5.2: a boolean is read in quotation marks too")
    void quotedBoolean(boolean value) {
        assertThat(readVoucher("'domain-cert-revocation-checks':'" + value + "'")
                        .get(Leaf.DOMAIN_CERT_REVOCATION_CHECKS))
                .contains(value);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'ietf-voucher-request-prm:voucher':{'serial-number':'A1'}}",
                "{'ietf-voucher-request:voucher':{'voucher':{'serial-number':'A1'}}}"
            })
    @DisplayName("BRSKI-PRM's root and the drafts' inner container are read, but not written")
    void otherRoots(String text) {
        assertThat(VoucherData.decode(json(text), Encoding.JSON).encode(Encoding.JSON))
                .isEqualTo(json("{'ietf-voucher-request:voucher':{'serial-number':'A1'}}"));
    }

    @Test
    @DisplayName("The drafts' additional-configuration is read as additional-configuration-url")
    void oldLeafName() {
        assertThat(readVoucher("'additional-configuration':'a:b'").get(Leaf.ADDITIONAL_CONFIGURATION_URL))
                .contains(URI.create("a:b"));
    }

    @Test
    @DisplayName("RFC 7951 section 7: a leaf occurs once, under whichever name")
    void duplicates() {
        assertMalformed("\"serial-number\" twice", () -> readVoucher("'serial-number':'B2'"));
        assertMalformed(
                "twice", () -> readVoucher("'additional-configuration':'a:b','additional-configuration-url':'a:c'"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {'voucher':{'serial-number':'A1'}} | top-level key is "voucher"
        {'2451':{'serial-number':'A1'}} | top-level key is "2451"
        {} | 0 top-level fields
        {'ietf-voucher:voucher':{'serial-number':'A1'},'ietf-voucher-request:voucher':{}} | 2 top-level fields
        {'ietf-voucher:voucher':[]} | has to be an object
        [] | has to be an object
        """)
    @DisplayName("RFC 7951 section 4: there is one root, qualified by its module")
    void wrongRoot(String text, String cause) {
        assertMalformed(cause, () -> VoucherData.decode(json(text), Encoding.JSON));
    }

    @Test
    @DisplayName("Unknown members are kept, and written back")
    void unknownMembers() {
        assertThat(readVoucher("'acme:colour':[1,{'a':null}]")
                        .encodeUnchecked(Encoding.JSON)
                        .text())
                .endsWith("\"acme:colour\":[1,{\"a\":null}]}}");
    }

    @Test
    @DisplayName(
            "RFC 8366bis section 8.6: an extension's content stands under its name, and counts only if it is listed")
    void extensions() {
        Item.Members content = Item.Members.NONE.with("a", Item.of(1));
        assertThat(readVoucher("'extensions':['acme'],'extension:acme':{'a':1}"))
                .isEqualTo(VoucherData.voucher("A1").withExtension("acme", content))
                .satisfies(read -> assertThat(read.extension("acme")).contains(content));
        assertThat(readVoucher("'extension:acme':{'a':1}").extension("acme")).isEmpty();
    }

    @Test
    @DisplayName("RFC 8366bis section 9: agent-sign-cert is read as one certificate, as well as BRSKI-PRM's array")
    void oneAgentCertificate() {
        Bytes request = json("{'ietf-voucher-request:voucher':{'serial-number':'A1','agent-sign-cert':'"
                + Samples.DOMAIN.certificate().der().base64() + "'}}");
        assertThat(VoucherData.decode(request, Encoding.JSON).get(Leaf.AGENT_SIGN_CERT))
                .contains(Samples.DOMAIN.chain());
    }
}
