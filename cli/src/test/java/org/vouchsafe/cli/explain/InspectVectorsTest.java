package org.vouchsafe.cli.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("masa inspect, on artifacts that other implementations made")
class InspectVectorsTest {

    @TestFactory
    @DisplayName("each has its envelope, kind, signature and fields, or is refused as unreadable")
    Stream<DynamicTest> manifest() {
        return Json.read(LocalFiles.read(Outside.vector("manifest.json"), 1 << 20)).asArray("the manifest").stream()
                .map(entry -> entry.asMembers("an entry"))
                .map(entry -> DynamicTest.dynamicTest(entry.require("file").asText("file"), () -> inspect(entry)));
    }

    private static void inspect(Item.Members entry) {
        Path file = Outside.vector(entry.require("file").asText("file"));
        List<Object> signer = option("--signer", entry, "signer_cert", Outside::vector);
        ProgramRun run = masa("inspect", "--json", file, signer);
        if (entry.get("expect").isPresent()) {
            assertThat(run.status()).isEqualTo(2);
            assertThat(run.err()).contains(file.getFileName().toString());
            return;
        }
        Item.Members report = json(run);
        for (String member : List.of("envelope", "kind", "signature")) {
            assertThat(report.require(member)).as(member).isEqualTo(entry.require(member));
        }
        assertThat(report.require("signatures"))
                .isEqualTo(entry.get("signatures").orElse(Item.of(1)));
        Map<Item, Item> expected = entry.require("fields").asMembers("fields").map();
        Map<Item, Item> fields = report.require("fields").asMembers("fields").map();
        assertThat(fields.keySet()).isEqualTo(expected.keySet());
        expected.forEach((name, value) ->
                assertThat(abridgedLike(value, fields.get(name))).as("%s", name).isEqualTo(value));
        assertThat(run.status())
                .as(run.out())
                .isEqualTo(entry.require("signature").equals(Item.of("invalid")) ? 1 : 0);

        List<Object> trust = option("--trust", entry, "trust_anchor", Outside::vector);
        ProgramRun forPeople = masa("inspect", file, signer, trust, option("--at", entry, "valid_at", time -> time));
        assertThat(forPeople.status()).as(forPeople.out()).isEqualTo(run.status());
        assertThat(forPeople.out())
                .contains(expected.get(Item.of("serial-number")).asText("serial-number"));
    }

    /** The manifest gives long binary values by their hash. */
    private static Item abridgedLike(Item expected, Item actual) {
        if (expected instanceof Item.Array list && actual instanceof Item.Array all) {
            return new Item.Array(all.items().stream()
                    .map(each -> abridgedLike(list.items().get(0), each))
                    .toList());
        }
        return expected instanceof Item.Text text && text.value().startsWith("sha256:")
                ? Item.of("sha256:"
                        + Bytes.fromBase64(actual.asText("a binary value"))
                                .sha256()
                                .hex())
                : actual;
    }

    private static List<Object> option(String name, Item.Members entry, String member, Function<String, Object> value) {
        return entry.get(member).orElse(null) instanceof Item.Text text
                ? List.of(name, value.apply(text.value()))
                : List.of();
    }
}
