package org.vouchsafe.cli.explain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("masa inspect")
class InspectTest {
    private final Samples samples;

    InspectTest(@TempDir Path folder) {
        samples = new Samples(folder);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void readsAnArtifactHoweverItWasPasted(Format format) {
        Bytes raw = samples.request(format);
        ProgramRun expected = masa("inspect", "--json", samples.file(raw)).succeeded();
        List<String> dumps = List.of(
                raw.base64(),
                raw.base64Url() + "\n",
                Base64.getMimeEncoder().encodeToString(raw.toArray()),
                "Here it is:\n" + Pem.encode("CMS", raw),
                "```text\r\n" + (format == Format.JWS ? raw.text() : raw.base64()) + "\r\n```\r\n",
                raw.hex(),
                "h'" + raw.hex() + "'",
                HexFormat.ofDelimiter(":").withUpperCase().formatHex(raw.toArray()),
                HexFormat.ofDelimiter(", ").withPrefix("0x").formatHex(raw.toArray()),
                dump(raw, "%08x: %-40s %s%n", "(.{4})"),
                dump(raw, "%08x  %-49s |%s|%n", "(.{2})"));
        for (String dump : dumps) {
            for (byte[] saved : List.of(dump.getBytes(UTF_8), ("\ufeff" + dump).getBytes(StandardCharsets.UTF_16LE))) {
                assertThat(masa("inspect", "--json", samples.file(Bytes.of(saved))))
                        .as(dump)
                        .isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void showsTheChainAndTheEnclosedRequest(Format format) {
        assertThat(masa("inspect", samples.file(samples.request(format)))
                        .succeeded()
                        .out())
                .containsSubsequence("registrar request", "signed by", "CN=Registrar", "issued by", "CN=Domain CA")
                .containsSubsequence("It encloses", "pledge request", "valid", "signed by", "CN=Device");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void failsOnABadSignatureOutsideOrInside(Format format) {
        Bytes outer = samples.request(samples.device, Samples.forged(samples.registrar), format);
        Bytes inner = samples.request(Samples.forged(samples.device), samples.registrar, format);
        for (Bytes forged : List.of(outer, inner)) {
            failed(masa("inspect", samples.file(forged)), "INVALID");
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void holdsTheSignatureToTheSignerThatIsNamed(Format format) {
        Path file = samples.file(samples.pledgeRequest(samples.device, format));
        assertThat(json(masa("inspect", "--json", file).succeeded()).require("signature"))
                .isEqualTo(Item.of(format == Format.COSE ? "no-key" : "valid"));
        assertThat(json(masa("inspect", "--json", file, "--signer", samples.pem(samples.device))
                                .succeeded())
                        .require("signature"))
                .isEqualTo(Item.of("valid"));
        failed(masa("inspect", file, "--signer", samples.pem(samples.registrar)), "was not made with the key of");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void checksTheChainToTheAnchorAtTheTimeGiven(Format format) {
        Path file = samples.file(samples.request(format));
        Path anchor = samples.pem(samples.domain);
        Path namesake = samples.pem(Samples.named("Domain CA").ca().selfSigned(KeyType.P256));
        assertThat(masa("inspect", file, "--trust", anchor).succeeded().out()).contains("valid: ");
        failed(masa("inspect", file, "--trust", namesake), "NOT VALID: ");
        failed(masa("inspect", file, "--trust", anchor, "--at", "2999-01-01"), "expired on");
    }

    @Test
    void trustsNothingWhoseSignerIsUnknown() {
        Path file = samples.file(samples.pledgeRequest(samples.device, Format.COSE));
        failed(masa("inspect", file, "--trust", samples.pem(samples.maker)), "no verified signer");
    }

    @Test
    void explainsAnIdevidInAnyContainer() {
        Cert idevid = samples.device.certificate();
        for (Bytes content : List.of(
                idevid.der(),
                Bytes.utf8(idevid.der().base64()),
                Bytes.utf8(samples.maker.certificate().pem() + idevid.pem()),
                Cms.certificatesOnly(samples.device.chain()))) {
            ProgramRun run = masa("inspect", "--json", samples.file(content), "--trust", samples.pem(samples.maker));
            assertThat(json(run.succeeded())
                            .require("fields")
                            .asMembers("fields")
                            .map())
                    .containsEntry(Item.of("serial-number"), Item.of(Samples.SERIAL))
                    .containsEntry(Item.of("masa-uri"), Item.of("masa.example:9443"));
        }
        failed(masa("inspect", samples.pem(samples.device), "--trust", samples.pem(samples.domain)), "NOT VALID");
    }

    @ParameterizedTest
    @EnumSource(names = {"CMS", "COSE"})
    void saysThatABinaryFileWasMangledAsText(Format format) {
        byte[] whole = samples.pledgeRequest(samples.device, format).toArray();
        for (Charset decoder :
                List.of(StandardCharsets.UTF_8, StandardCharsets.ISO_8859_1, StandardCharsets.US_ASCII)) {
            Path mangled = samples.file(Bytes.utf8(new String(whole, decoder)));
            assertThat(masa("inspect", mangled).err()).contains("decoded as text", "binary mode");
        }
    }

    @Test
    void explainsACertificateWhoseMasaUriIsNoText() {
        Credential odd = Samples.named("Odd")
                .extension("1.3.6.1.5.5.7.1.32", false, Bytes.fromHex("020101"))
                .selfSigned(KeyType.P256);
        Path request = samples.file(samples.pledgeRequest(odd, Format.CMS));
        for (Path file : List.of(samples.pem(odd), request)) {
            assertThat(masa("inspect", "--json", file).succeeded().out()).contains("CN=Odd", "masa-uri-fault");
        }
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void printsNoControlCharacterOfAStrangers(Format format) {
        String hostile = "x\u001b[2J\u009b\u202e\r\nforged line";
        Credential signer = Samples.named(hostile).registrar().selfSigned(KeyType.P256);
        VoucherData data =
                VoucherData.request(hostile).withExtension(hostile, Item.Members.NONE.with(hostile, Item.of(hostile)));
        Path file = samples.file(
                Signer.registrar(signer, List.of()).signPayload(data.encodeUnchecked(format.encoding()), format));
        for (ProgramRun run : List.of(
                masa("inspect", file, "--trust", samples.pem(samples.domain)),
                masa("inspect", file, "--json"),
                masa("inspect", samples.pem(signer)),
                masa("check", file, "--idevid-ca", samples.pem(samples.maker)))) {
            assertThat(run.out()).contains("forged line").doesNotContain("\u001b", "\u009b", "\u202e", "\nforged line");
        }
    }

    @Test
    void refusesWhatItCannotRead() {
        Bytes cms = samples.request(Format.CMS);
        Bytes otherContent = Signer.pledge(samples.device).signPayload(Bytes.utf8("{}"), Format.CMS);
        for (Bytes content : List.of(Bytes.EMPTY, Bytes.utf8("not a voucher!"), cms.slice(0, 500), otherContent)) {
            Path file = samples.file(content);
            ProgramRun run = masa("inspect", file);
            assertThat(run.status()).isEqualTo(2);
            assertThat(run.err()).startsWith("masa: " + file);
        }
    }

    private static void failed(ProgramRun run, String cause) {
        assertThat(run.status()).as(run.out() + run.err()).isEqualTo(1);
        assertThat(run.out()).contains(cause);
    }

    /** Sixteen octets to a line, as xxd and hexdump write them, with characters that could pass for more digits. */
    private static String dump(Bytes raw, String layout, String group) {
        return IntStream.iterate(0, at -> at < raw.length(), at -> at + 16)
                .mapToObj(at -> layout.formatted(
                        at, raw.slice(at, Math.min(at + 16, raw.length())).hex().replaceAll(group, "$1 "), "cafe 12."))
                .collect(joining());
    }
}
