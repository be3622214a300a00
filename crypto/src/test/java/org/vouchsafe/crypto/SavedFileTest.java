package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Pki.ROOT;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.internal.Enrollment;

/** Certificates as people and programs save them. */
class SavedFileTest {
    private static final Bytes DER = LEAF.certificate().der();
    private static final String PEM = LEAF.certificate().pem();

    static Stream<Named<Function<List<Cert>, String>>> forms() {
        return Stream.of(
                pem("literal line ends", text -> text.replace("\n", "\\r\\n")),
                pem("JSON", text -> "{\"pem\": " + json(text).replace("+", "\\u002B") + ", \"n\": 1}"),
                pem("JSON in JSON", text -> json(json(text))),
                pem(
                        "a list of lines",
                        text -> text.lines().map(SavedFileTest::json).collect(joining(",\n", "[", "]"))),
                pem("base64", SavedFileTest::base64),
                pem("base64 with words before", text -> Pem.wrapped(Bytes.utf8("Bag Attributes\n" + text))),
                pem("a secret", text -> "data:\n  ca.crt: " + base64(text) + "\n  user: YWRtaW4=\nkind: Secret\n"),
                pem("a variable", text -> "CA=" + base64(text)),
                pem("a mail", text -> "Hello Ann,\n\n> > " + text.replace("\n", "\r\n> > ")),
                pem(
                        "quoted-printable",
                        text -> "a=3Db\n" + text.replace("=", "=3D").replace("MII", "M=\nII")),
                pem("a URL", text -> URLEncoder.encode(text, UTF_8)),
                pem("XML", text -> "<ca>" + text.replace("\n", "&#xD;&#10;") + "</ca>"),
                pem("dashes", text -> text.replace("-----", "\u2014\u2013")),
                each("bare base64", der -> Pem.wrapped(der) + "\nRegards\n"),
                each("bare base64 on one line", der -> der.base64() + "\n"),
                each("base64url", der -> der.base64Url() + "\n"),
                each("quoted bare base64", der -> Pem.wrapped(der).replaceAll("(?m)^", "> ")),
                each("a YANG leaf", der -> "<cert-data>" + der.base64() + "</cert-data>"),
                each("a padded slot in PEM", der -> Pem.encode("CERTIFICATE", padded(der, 0xff))),
                named(
                        "x5c",
                        all -> all.stream()
                                .map(each -> json(each.der().base64()))
                                .collect(joining(",", "{\"x5c\":[", "],\"kid\":\"a\"}"))),
                named("hex", all -> all.stream().map(each -> each.der().hex()).collect(joining("\n"))));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void everyFormGivesEveryCertificate(Function<List<Cert>, String> form) {
        // Base64 ends in three ways, by the length.
        for (int length = 1; length <= 12; length++) {
            List<Cert> chain = Pki.issue(Pki.named("x".repeat(length)), ROOT).chain();
            Bytes saved = Bytes.utf8(form.apply(chain));
            assertThat(KeyFiles.certificates(saved)).isEqualTo(chain);
            assertThat(KeyFiles.recognizes(saved.slice(0, 300))).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"\\", "\\\\\\", "\\u", "\\u002", "%", "%2", "&", "&#", "&#x2", "&#4"})
    void theStartOfAFileMayEndInsideAnEscape(String half) {
        String start = "{\"x5c\":[\"" + DER.base64().substring(0, 200) + half;
        assertThat(KeyFiles.recognizes(Bytes.utf8(start))).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 0xff})
    void derMayBePaddedAndFollowedByMore(int filler) {
        Bytes slots = padded(DER, filler).concat(padded(ROOT.certificate().der(), filler));
        assertThat(KeyFiles.certificates(slots)).isEqualTo(LEAF.chain());
    }

    @Test
    void whatFollowsDerIsNeverPassedOver() {
        assertMalformed("99 bytes follow", () -> KeyFiles.certificates(DER.concat(DER.slice(0, 99))));
        assertMalformed("bytes follow", () -> KeyFiles.certificates(DER.concat(Bytes.utf8(PEM))));
    }

    @Test
    void aFormerCertificateIsNotTrustedBesideTheNewOne() {
        String former = ROOT.certificate().pem();
        assertMalformed("several emails", () -> read(PEM + former.replaceAll("(?m)^", "> ")));
        assertMalformed("commented out", () -> read(PEM + "# " + json(former)));
        assertThat(read(DER.base64() + "\n# " + ROOT.certificate().der().base64()))
                .containsExactly(LEAF.certificate());
    }

    @Test
    void aCertificateInsideOtherBase64IsNotPickedOut() {
        assertMalformed(
                "the input is not PEM",
                () -> read(Pem.wrapped(Bytes.of(new byte[48]).concat(DER))));
    }

    @Test
    void aFileMangledAsTextIsCalledThat() {
        byte[] der = DER.toArray();
        for (byte[] mangled : List.of(
                new String(der, UTF_8).getBytes(UTF_8),
                new String(der, ISO_8859_1).getBytes(UTF_8),
                new String(der, ISO_8859_1).getBytes(UTF_16),
                new String(der, US_ASCII).getBytes(US_ASCII))) {
            assertThat(KeyFiles.recognizes(Bytes.of(mangled))).isTrue();
            assertMalformed("decoded as text", () -> KeyFiles.certificates(Bytes.of(mangled)));
        }
        Bytes withLineFeed = Pki.issue(Pki.named("a\nb"), ROOT).certificate().der();
        String converted = new String(withLineFeed.toArray(), ISO_8859_1).replace("\n", "\r\n");
        assertMalformed("line endings", () -> KeyFiles.certificates(Bytes.of(converted.getBytes(ISO_8859_1))));
    }

    @Test
    void theWrongKindOfFileIsNamed() {
        Bytes request = Csr.create(Name.of("Device"), LEAF.key());
        assertMalformed("only \"CERTIFICATE REQUEST\"", () -> KeyFiles.certificates(request));
        assertMalformed("no BEGIN line", () -> read("x\n-----END CERTIFICATE-----"));
        assertMalformed("no BEGIN line", () -> read(PEM.substring(9) + PEM));
        assertMalformed("JCEKS", () -> KeyFiles.certificates(Bytes.fromHex("cececece00000002")));
        assertThat(Enrollment.savedRequest(Bytes.utf8(json(Pem.encode("NEW CERTIFICATE REQUEST", request)))))
                .isEqualTo(request);
    }

    @Test
    void aSheetIsNotTakenForCertificates() {
        for (String sheet : List.of(
                "MIIB0001\n".repeat(50),
                "30820001\n30820002\n".repeat(50),
                "0001\n".repeat(50),
                "A-BEGIN 1-2\n",
                "serial,owner,idevid\nA1,acme," + json(PEM) + "\n",
                "idevid;serial;owner\n" + json(PEM) + ";A1;acme\n",
                "serial,owner,idevid\nA1,acme," + DER.base64() + "\n",
                DER.sha256().hex() + "\n")) {
            assertThat(KeyFiles.recognizes(Bytes.utf8(sheet))).as(sheet).isFalse();
        }
    }

    @Test
    void whatAPeerSendsGetsNoLeniency() {
        Bytes reply = Cms.certificatesOnly(LEAF.chain());
        assertThat(Enrollment.sentCertificates(Bytes.utf8(Pem.wrapped(reply)))).hasSameElementsAs(LEAF.chain());
        assertMalformed("ASN.1", () -> Enrollment.sentCertificates(padded(reply, 0)));
        assertMalformed("not base64", () -> Enrollment.sentCertificates(Bytes.utf8(json(PEM))));
        assertMalformed("ASN.1", () -> Cert.parse(padded(DER, 0)));
        assertMalformed("ASN.1", () -> Csr.read(padded(Csr.create(Name.of("Device"), LEAF.key()), 0)));
    }

    @Test
    void wrappersNestInAnyOrder() {
        List<UnaryOperator<String>> wrappers =
                List.of(SavedFileTest::json, SavedFileTest::base64, text -> text.replace("\n", "\r\n"));
        Random random = new Random(1);
        for (int round = 0; round < 50; round++) {
            String once = wrappers.get(random.nextInt(3)).apply(PEM);
            assertThat(read(wrappers.get(random.nextInt(3)).apply(once))).containsExactly(LEAF.certificate());
        }
    }

    @Test
    void damageGivesARefusalAndNeverACrash() {
        for (Bytes saved : List.of(padded(DER, 0), Bytes.utf8(json(PEM)), Bytes.utf8(Pem.wrapped(DER)))) {
            Mutations.survivors(saved, damaged -> KeyFiles.recognizes(damaged) + "" + KeyFiles.certificates(damaged));
        }
    }

    private static List<Cert> read(String text) {
        return KeyFiles.certificates(Bytes.utf8(text));
    }

    private static Named<Function<List<Cert>, String>> pem(String name, UnaryOperator<String> form) {
        return named(name, all -> form.apply(all.stream().map(Cert::pem).collect(joining())));
    }

    private static Named<Function<List<Cert>, String>> each(String name, Function<Bytes, String> form) {
        return named(name, all -> all.stream().map(Cert::der).map(form).collect(joining()));
    }

    private static String json(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\n", "\\n")
                        .replace("/", "\\/")
                + '"';
    }

    private static String base64(String text) {
        return Bytes.utf8(text).base64();
    }

    private static Bytes padded(Bytes der, int filler) {
        byte[] slot = Arrays.copyOf(der.toArray(), 1600);
        Arrays.fill(slot, der.length(), slot.length, (byte) filler);
        return Bytes.of(slot);
    }
}
