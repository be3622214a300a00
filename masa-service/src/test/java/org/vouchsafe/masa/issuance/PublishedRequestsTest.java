package org.vouchsafe.masa.issuance;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("Registrar requests that other implementations made")
class PublishedRequestsTest {
    private static final String BY_SECP256K1 = "highway/rvr-02-00-20.vcj";
    private static final Map<String, Check> CHECKS = Map.of(
            "cmcRA", Check.REGISTRAR_ROLE,
            "prior_signature", Check.PLEDGE_SIGNATURE,
            "proximity", Check.PROXIMITY,
            "serial", Check.SERIAL_NUMBER,
            "nonce", Check.NONCE);

    /** Where a MASA may decide either way, the check on which ours refuses by default. */
    private static final Map<String, Check> OUR_POLICY = Map.of(
            "jws-voucher/rvr.vjj", Check.PROXIMITY,
            "brski-prm/rvr.vjj", Check.PROXIMITY,
            "highway/rvr-siemens.vcj", Check.DEVICE,
            "highway/rvr-f2-00-02.vch", Check.REGISTRAR_SIGNATURE,
            "highway/rvr-f2-00-03.vch", Check.REGISTRAR_SIGNATURE);

    @TestFactory
    @DisplayName("RFC 8995 section 5.5: each gets its verdict")
    Stream<DynamicTest> verdicts() {
        return each("masa", entry -> {
            Findings findings = examine(entry, "pledge_cert");
            if (entry.get("masa_depends_on_policy").isPresent()) {
                assertThat(outcomes(findings)).containsEntry(OUR_POLICY.get(text(entry, "file")), false);
            } else {
                assertThat(findings.allPassed())
                        .as("%s", findings.verdicts())
                        .isEqualTo(text(entry, "masa").equals("issue"));
            }
        });
    }

    @TestFactory
    @DisplayName("RFC 8995 sections 5.5.4 to 5.5.6: each check has its result, once all certificates are at hand")
    Stream<DynamicTest> checks() {
        return each("masa_checks", entry -> {
            Findings findings = examine(entry, "pledge_cert", "signer_cert");
            if (text(entry, "file").equals(BY_SECP256K1)) {
                assertThat(outcomes(findings))
                        .as("no path takes that curve")
                        .containsEntry(Check.REGISTRAR_CHAIN, false);
                return;
            }
            entry.require("masa_checks")
                    .asMembers("masa_checks")
                    .map()
                    .forEach((name, passed) -> assertThat(outcomes(findings))
                            .as("%s", findings.verdicts())
                            .containsEntry(CHECKS.get(name.asText("a check")), passed.asBoolean("a result")));
        });
    }

    @Test
    @DisplayName("RFC 8995 appendix C.2: in 2021 a live MASA answers the example request as the example does")
    void example(@TempDir Path folder) {
        Cert vendor =
                KeyFiles.certificates(Outside.vector("rfc8995/vendor-ca.pem")).get(0);
        VoucherData published = Artifact.read(bytes("rfc8995/voucher.vcj")).data();
        TestClock clock = new TestClock(Instant.parse("2021-04-13T21:44:23Z"));
        try (TestMasa masa = new TestMasa(folder, clock, vendor)) {
            // The TLS certificate dates from the MASA's clock, so by the client's it has expired.
            WebClient client =
                    new WebClient(() -> Tls.provisional(TestMasa.ca("Client", clock)), Duration.ofMinutes(2), 1 << 20);
            WebClient.Reply reply =
                    Threads.await(client.send(masa.brski("requestvoucher", Format.CMS, bytes("rfc8995/rvr.vcj"))));
            assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
            Artifact voucher = Artifact.read(reply.body());
            voucher.verify(masa.masa.anchors(), Optional.of(clock.instant()));
            assertThat(voucher.data().fields())
                    .isEqualTo(published
                            .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                            .with(Leaf.CREATED_ON, DateTime.of(clock.instant()))
                            .fields());
            assertThat(voucher.envelope().payload().text()).contains("\"-_XE9zK9q8Ll1qylMtLKeg\"");
        }
    }

    private static Stream<DynamicTest> each(String member, Consumer<Item.Members> test) {
        List<DynamicTest> tests = Json.read(bytes("manifest.json")).asArray("the manifest").stream()
                .map(entry -> entry.asMembers("an entry"))
                .filter(entry -> entry.get(member).isPresent())
                .map(entry -> DynamicTest.dynamicTest(text(entry, "file"), () -> test.accept(entry)))
                .toList();
        assertThat(tests).isNotEmpty();
        return tests.stream();
    }

    private static Findings examine(Item.Members entry, String... atHand) {
        Format format = Values.choice(text(entry, "envelope"), Format.class);
        Submission submission =
                new Submission(bytes(text(entry, "file")), format, List.of(format), certificates(entry, atHand));
        Instant time = texts(entry, "valid_at").map(Instant::parse).findFirst().orElse(Instant.EPOCH);
        return new Examiner(certificates(entry, "idevid_ca")).examine(submission, time);
    }

    private static Map<Check, Boolean> outcomes(Findings findings) {
        return findings.verdicts().stream()
                .collect(toMap(Findings.Verdict::check, each -> each.fault().isEmpty()));
    }

    private static List<Cert> certificates(Item.Members entry, String... members) {
        return KeyFiles.certificates(texts(entry, members).map(Outside::vector).toList());
    }

    private static Stream<String> texts(Item.Members entry, String... members) {
        return Stream.of(members)
                .filter(member -> entry.get(member).orElse(null) instanceof Item.Text)
                .map(member -> text(entry, member));
    }

    private static String text(Item.Members entry, String member) {
        return entry.require(member).asText(member);
    }

    private static Bytes bytes(String vector) {
        return LocalFiles.read(Outside.vector(vector), 1 << 20);
    }
}
