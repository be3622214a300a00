package org.vouchsafe.e2e.compatibility;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.masa.issuance.Check;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;

/** Stores, leaves, settings and the API spell a constant as its name, so renaming one would orphan data and break programs. */
@DisplayName("The words that constants are spelled with")
class StoredWordsTest {
    /** These never leave the process. */
    private static final Set<String> UNSPOKEN = Set.of(
            "agent.PledgeFolder$Part",
            "cli.shell.Target$Kind",
            "cmp.Failure",
            "cmp.Operation",
            "cmp.Status$Verdict",
            "interfaces.internal.Fault",
            "interfaces.internal.LeafType$Form",
            "interfaces.internal.Schema$Kind",
            "masa.audit.LeafFormat",
            "masa.issuance.VoucherRefusedException$Concern",
            "masa.issuance.VoucherRefusedException$Kind",
            "pledge.Link$Call",
            "registrar.coaps.CoapsResources$Resource",
            "registrar.manufacturer.PledgeRejectedException$Kind",
            "registrar.upstream.UpstreamException$Outcome",
            "router.View",
            "router.VlanTag$Type",
            "server.OperationDeclinedException$Kind",
            "voucher.prm.SignedStatus");

    @Test
    @DisplayName("are those of words.txt, which gains a word with each new constant and never loses one")
    void constants() throws IOException {
        List<String> today = new ClassFileImporter()
                        .withImportOption(location ->
                                !location.contains("/vouchsafe/e2e/") && !location.contains("/vouchsafe/testing/"))
                        .importPackages("org.vouchsafe")
                        .stream()
                        .filter(type -> type.isEnum()
                                && !type.isAnonymousClass()
                                && !UNSPOKEN.contains(shortName(type.reflect())))
                        .map(type -> lineOf(type.reflect()))
                        .toList();
        assertThat(today)
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(Outside.checkout().resolve("src/test/resources/words.txt")));
    }

    @ParameterizedTest
    @ValueSource(classes = {Format.class, Assertion.class, Check.class, State.class})
    @DisplayName("are the same where metrics, refusals and counts go by toString")
    void printed(Class<? extends Enum<?>> type) {
        assertThat(type.getEnumConstants()).allSatisfy(each -> assertThat(each).hasToString(Values.word(each)));
    }

    @Test
    @DisplayName("include each kind of incident that a store may hold")
    void incidents() {
        try (Testbed testbed = Testbed.start()) {
            assertThat(incidentKinds(testbed.masaUrl(), testbed.masaAnchors()))
                    .contains(
                            "backup-failure",
                            "blocked-device",
                            "key-expiry",
                            "key-failure",
                            "log-mismatch",
                            "possible-match",
                            "refusal-burst",
                            "second-domain",
                            "store-failure",
                            "stranger");
            assertThat(incidentKinds(testbed.registrarUrl(), List.of(testbed.domainCa())))
                    .contains(
                            "audit-log",
                            "backup-failure",
                            "key-expiry",
                            "key-failure",
                            "masa-unreachable",
                            "store-failure");
        }
    }

    private static List<String> incidentKinds(URI server, List<Cert> anchors) {
        WebClient web = new WebClient(() -> Tls.trusting(anchors, Optional.empty()), Duration.ofMinutes(1), 1 << 20);
        String metrics = web.send(HttpRequest.newBuilder(server.resolve("/metrics")))
                .join()
                .body()
                .text();
        return Pattern.compile("incidents_open\\{category=\"([^\"]+)")
                .matcher(metrics)
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    private static String lineOf(Class<?> type) {
        return Stream.of(type.getEnumConstants())
                .map(each -> Values.word((Enum<?>) each))
                .sorted()
                .collect(joining(" ", shortName(type) + ": ", ""));
    }

    private static String shortName(Class<?> type) {
        return type.getName().substring("org.vouchsafe.".length());
    }
}
