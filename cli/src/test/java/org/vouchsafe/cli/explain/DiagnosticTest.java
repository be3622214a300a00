package org.vouchsafe.cli.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("masa inspect, on CBOR")
class DiagnosticTest {
    private final Samples samples;

    DiagnosticTest(@TempDir Path folder) {
        samples = new Samples(folder);
    }

    @Test
    @DisplayName("RFC 8949 8: shows diagnostic notation, with the leaves' names as comments")
    void sids() {
        VoucherData data = VoucherData.request("SN-1")
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.NONCE, Nonce.of(Bytes.fromHex("0001020304050607")));
        Path file = samples.file(Signer.registrar(samples.registrar, List.of()).sign(data, Format.COSE));

        String notation = JsonMembers.text(json(masa("inspect", file, "--json")), "diagnostic");

        assertThat(notation).isEqualTo("""
                {2501 / ietf-voucher-request:voucher /: {
                  1 / assertion /: 2,
                  7 / nonce /: h'0001020304050607',
                  13 / serial-number /: "SN-1"
                }}""");
        assertThat(masa("inspect", file).out()).contains(notation.lines().toList());
    }

    @Test
    @DisplayName("RFC 9254 3.2: names an absolute SID, leaves a name or an unknown key as it is, and escapes text")
    void otherKeys() {
        Item.Members leaves = Item.Members.NONE
                .with(new Item.Tagged(47, Item.of(2514)), Item.of("a\033[2Jb"))
                .with("assertion", Item.of(2))
                .with(Item.of(99), Item.of(true));
        Bytes signed = Signer.registrar(samples.registrar, List.of())
                .signPayload(Cbor.write(Item.Members.NONE.with(Item.of(2501), leaves)), Format.COSE);

        assertThat(masa("inspect", samples.file(signed)).out())
                .contains("47(2514) / serial-number /: ", "\"assertion\": 2", " 99: true")
                .doesNotContain("\033");
    }
}
