package org.vouchsafe.cli.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.masa.issuance.Check;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("masa check")
class CheckTest {
    private final Samples samples;

    CheckTest(@TempDir Path folder) {
        samples = new Samples(folder);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void passesASoundRequest(Format format) {
        assertThat(check(samples.request(format)).succeeded().out())
                .contains("pass  " + Check.PLEDGE_SIGNATURE.title(), "would issue a voucher")
                .doesNotContain("FAIL");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void saysWhatFailedWhyAndWhatToDo(Format format) {
        Credential other = Samples.named("Other").registrar().issuedBy(samples.domain, KeyType.P256);
        ProgramRun run = check(samples.request(samples.device, other, format));
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out())
                .containsOnlyOnce("FAIL")
                .containsSubsequence(
                        "FAIL  ",
                        "CN=Other",
                        "(failed check: proximity)",
                        "Expected: " + Check.PROXIMITY.title(),
                        Check.PROXIMITY.remedy());
    }

    @Test
    void saysSoWhenItIsGivenThePledgesOwnRequest() {
        ProgramRun run = check(samples.pledgeRequest(samples.device, Format.CMS));
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("looks like a pledge-request", "masa inspect");
    }

    @Test
    void explainsTheChecksOnAnAgent() {
        Credential agent = Samples.named("Agent").issuedBy(samples.domain, KeyType.P256);
        Credential foreign = Samples.named("Agent").issuedBy(samples.maker, KeyType.P256);

        assertThat(check(samples.carried(agent, Samples.SERIAL)).succeeded().out())
                .contains("pass  " + Check.AGENT_DATA.title(), "pass  " + Check.AGENT_DOMAIN.title());
        assertThat(check(samples.carried(agent, "OTHER")).out())
                .containsSubsequence(
                        "FAIL  ", "\"OTHER\"", "Expected: " + Check.AGENT_DATA.title(), Check.AGENT_DATA.remedy());
        assertThat(check(samples.carried(foreign, Samples.SERIAL)).out())
                .containsSubsequence(
                        "FAIL  ",
                        "does not chain to a trusted CA",
                        "Expected: " + Check.AGENT_DOMAIN.title(),
                        Check.AGENT_DOMAIN.remedy());
    }

    @Test
    void judgesAtTheTimeGivenAndReportsAsJson() {
        ProgramRun run = check(samples.request(Format.CMS), "--at", "2999-01-01", "--json");
        assertThat(run.status()).isEqualTo(1);
        assertThat(json(run).require("would-issue")).isEqualTo(Item.of(false));
        assertThat(json(run).require("checks").asArray("checks").stream()
                        .map(each -> each.asMembers("a check"))
                        .filter(each -> !each.require("passed").asBoolean("passed"))
                        .map(each -> each.require("check")))
                .containsExactly(Item.of("registrar-chain"));
    }

    @Test
    void takesCertificatesThatTheRequestLacks() {
        VoucherData data = samples.around(samples.pledgeRequest(samples.device, Format.COSE));
        Bytes bare = Cose.sign(data.encode(Encoding.CBOR), samples.registrar, Cose.Headers.NONE);
        List<Object> idevid = List.of("--idevid", samples.pem(samples.device));
        List<Object> registrar = List.of("--registrar", samples.pem(samples.registrar));
        assertThat(check(bare, idevid).status()).isEqualTo(1);
        assertThat(check(bare, registrar).status()).isEqualTo(1);
        assertThat(check(bare, idevid, registrar).status()).isZero();
    }

    @Test
    void unreadableInputIsNoVerdict() {
        ProgramRun noise = check(Bytes.utf8("not a request!"));
        ProgramRun deviceAsCa = check(samples.request(Format.CMS), "--idevid-ca", samples.pem(samples.device));
        assertThat(List.of(noise, deviceAsCa))
                .allMatch(run -> run.status() == 2 && run.out().isEmpty());
        assertThat(deviceAsCa.err()).contains("Give the CA that issued the IDevIDs");
    }

    private ProgramRun check(Bytes request, Object... more) {
        List<Object> arguments =
                new ArrayList<>(List.of("check", samples.file(request), "--idevid-ca", samples.pem(samples.maker)));
        arguments.addAll(List.of(more));
        return masa(arguments.toArray());
    }
}
