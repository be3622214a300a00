package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Label;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;
import net.jqwik.api.Tuple.Tuple3;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Cose;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;
import org.vouchsafe.voucher.message.Negotiation;
import org.vouchsafe.voucher.message.StatusReport;

/** Whatever the bytes, a parser gives a result or one of the two refusals, whose message is safe to print. */
class HostileInputTest {
    /** Heads that change the structure, in ASN.1, CBOR or JSON. */
    private static final byte[] MARKS = Bytes.fromHex("00011b1f222c30313b5b5c5f7b7f8081849fa0a1bfc1c2c4d8dadbf6f9ff")
            .toArray();

    private static final List<Target> TARGETS = targets();

    private record Target(String name, Bytes valid, Consumer<Bytes> parser) {
        @Override
        public String toString() {
            return name;
        }
    }

    @Property(seed = "8995", tries = 6000)
    @Label("Damaged input is read or refused")
    void damaged(@ForAll("parsers") Target target, @ForAll("edits") List<Tuple3<Integer, Integer, Byte>> edits) {
        Bytes input = target.valid();
        for (Tuple3<Integer, Integer, Byte> edit : edits) {
            input = apply(input, edit.get1(), edit.get2(), edit.get3());
        }
        assertReadOrRefused(target, input);
    }

    @Property(seed = "8366", tries = 1500)
    @Label("Random input is read or refused")
    void random(@ForAll("parsers") Target target, @ForAll("noise") byte[] input) {
        assertReadOrRefused(target, Bytes.of(input));
    }

    @Property(seed = "8949", tries = 5000)
    @Label("Whatever CBOR is read can be written, and then means the same")
    void cborRoundTrip(@ForAll("noise") byte[] input) {
        if (!(catchThrowable(() -> Cbor.read(Bytes.of(input))) instanceof MalformedException)) {
            Item item = Cbor.read(Bytes.of(input));
            assertThat(Cbor.read(Cbor.write(item))).isEqualTo(item);
        }
    }

    @Example
    @Label("The undamaged inputs are read, so that damage reaches deep into each parser")
    void undamaged() {
        assertThat(TARGETS)
                .allSatisfy(target -> assertThatCode(() -> target.parser().accept(target.valid()))
                        .doesNotThrowAnyException());
    }

    @Provide
    Arbitrary<Target> parsers() {
        return Arbitraries.of(TARGETS);
    }

    @Provide
    Arbitrary<byte[]> noise() {
        return octets().array(byte[].class).ofMaxSize(12);
    }

    @Provide
    Arbitrary<List<Tuple3<Integer, Integer, Byte>>> edits() {
        Arbitrary<Integer> place =
                Arbitraries.integers().between(0, 1 << 20).withDistribution(RandomDistribution.uniform());
        return Combinators.combine(Arbitraries.integers().between(0, 9), place, octets())
                .as(Tuple::of)
                .list()
                .ofMinSize(1)
                .ofMaxSize(2);
    }

    private static Arbitrary<Byte> octets() {
        return Arbitraries.oneOf(
                Arbitraries.bytes(),
                Arbitraries.integers().between(0, MARKS.length - 1).map(i -> MARKS[i]));
    }

    /** Mostly replaces an octet, since that keeps the lengths around it true. */
    private static Bytes apply(Bytes input, int kind, int place, byte octet) {
        int at = place % (input.length() + 1);
        Bytes head = input.slice(0, at);
        Bytes rest = input.slice(Math.min(at + 1, input.length()), input.length());
        Bytes one = Bytes.of(new byte[] {octet});
        return switch (kind) {
            case 7 -> head;
            case 8 -> head.concat(rest);
            case 9 -> head.concat(one).concat(input.slice(at, input.length()));
            default -> head.concat(one).concat(rest);
        };
    }

    private static void assertReadOrRefused(Target target, Bytes input) {
        Throwable thrown = catchThrowable(() -> target.parser().accept(input));
        if (thrown != null) {
            assertThat(thrown)
                    .as("%s on %s", target, input)
                    .isInstanceOfAny(MalformedException.class, VerificationException.class);
            assertThat(thrown.getMessage())
                    .isEqualTo(SafeText.of(thrown.getMessage()))
                    .doesNotContain("Exception");
        }
    }

    private static List<Target> targets() {
        List<Target> all = new ArrayList<>();
        Signer signer = Signer.registrar(Samples.REGISTRAR, List.of());
        for (Format format : Format.values()) {
            all.add(new Target(format.name(), signer.sign(Samples.REQUEST, format), HostileInputTest::artifact));
        }
        for (Encoding encoding : Encoding.values()) {
            VoucherData small = Samples.full(Structure.VOUCHER)
                    .without(Leaf.PINNED_DOMAIN_CERT)
                    .withExtension("60000", Item.Members.NONE.with("a", Item.array(Item.of(1))));
            for (VoucherData data : List.of(small, Samples.full(Structure.REQUEST))) {
                all.add(new Target(
                        data.structure() + " in " + encoding,
                        data.encodeUnchecked(encoding),
                        bytes -> rewrite(Codec.decode(bytes, encoding).data())));
            }
            all.add(new Target(
                    "status in " + encoding,
                    StatusReport.failure("why").encode(encoding),
                    bytes -> StatusReport.decode(bytes, encoding).encode(encoding)));
        }
        Cert idevid = new CertBuilder(Name.of("Pledge").withSerialNumber("A1"), Samples.NOW)
                .masaUri("masa.example")
                .certify(Samples.PLEDGE.key().publicKey(), Samples.VENDOR);
        all.add(new Target("certificate", idevid.der(), bytes -> certificate(Cert.parse(bytes))));
        all.add(new Target("public key", idevid.key().spki(), VerifyingKey::parse));
        all.add(new Target(
                "name", idevid.subject().der(), bytes -> Name.parse(bytes).toString()));
        all.add(new Target("PEM", Bytes.utf8(idevid.pem()), KeyFiles::certificates));
        all.add(new Target("PKCS#7", Cms.certificatesOnly(List.of(idevid)), KeyFiles::certificates));
        all.add(new Target(
                "relayed COSE",
                Signer.pledge(Samples.PLEDGE).sign(Samples.REQUEST, Format.COSE),
                Cose::withoutUnprotectedCertificates));
        all.add(new Target(
                "JWS header",
                Samples.json("{'alg':'ES256','typ':'a','x5t#S256':'AAAA','x5c':[]}"),
                header -> Jws.open(Samples.json("{'payload':'','signatures':[{'protected':'" + header.base64Url()
                        + "','signature':'" + "A".repeat(86) + "'}]}"))));
        all.add(new Target(
                "audit log",
                Samples.json(
                        "{'version':'1','events':[{'date':'2030-01-01T00:00:00Z','domainID':'AAAA','nonce':null,'truncated':1}]}"),
                bytes -> AuditLog.decode(bytes).encode()));
        all.add(new Target("date", Bytes.utf8("2030-01-01T01:02:03.456-04:00"), bytes -> DateTime.parse(bytes.text())));
        all.add(new Target(
                "MASA URI",
                Bytes.utf8("https://[2001:db8::1]:443/a%20b"),
                bytes -> MasaUri.parse(bytes.text()).endpoint("a")));
        all.add(new Target(
                "Accept",
                Bytes.utf8("*/*;q=0.5, application/voucher+cose"),
                bytes -> Negotiation.acceptable(bytes.text(), bytes.text())));
        return all;
    }

    private static void artifact(Bytes bytes) {
        Artifact artifact = Artifact.readDespiteFaults(bytes);
        artifact.kind();
        artifact.verify(Samples.DOMAIN.chain(), Optional.of(Samples.NOW));
        assertThat(artifact.data()).as("what verifies is what was signed").isEqualTo(Samples.REQUEST);
    }

    private static void rewrite(VoucherData data) {
        assertThat(data.toString()).isEqualTo(SafeText.of(data.toString()));
        Stream.of(Encoding.values()).forEach(data::encodeUnchecked);
    }

    private static void certificate(Cert cert) {
        DomainId.of(cert);
        cert.masaUri().ifPresent(MasaUri::parse);
        IdevidIssuer.of(cert).isNamedBy(Bytes.EMPTY);
        PathBuilder.at(Samples.NOW, Samples.VENDOR.chain()).toAnchor(cert, List.of());
    }
}
