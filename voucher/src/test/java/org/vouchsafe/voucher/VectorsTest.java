package org.vouchsafe.voucher;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.envelope.Seal;
import org.vouchsafe.testing.Outside;

/** Artifacts that other implementations made. The hosts that their certificates name are never contacted. */
class VectorsTest {
    private static final Map<String, String> CAUSES = Map.of(
            "cbrski/rvr-prestandard-sids.vch", "no alg",
            "jws-voucher/voucher-compact.vjj", "compact serialization",
            "highway/rvr-der-signature.vch", "ASN.1 DER");

    @TestFactory
    @DisplayName("Each published artifact gives what the manifest expects")
    Stream<DynamicTest> manifest() {
        List<Item> entries = Json.read(file("manifest.json")).asArray("the manifest");
        assertThat(entries).isNotEmpty();
        return entries.stream()
                .map(each -> new Vector(each.asMembers("an entry")))
                .map(each -> DynamicTest.dynamicTest(each.text("file"), each::check));
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("RFC 8366bis: the table of leaves is that of the published SID files")
    void sids(Structure structure) {
        String root = "/" + structure.rootName();
        Map<String, Long> ours = new HashMap<>(Map.of(root, structure.rootSid()));
        Leaf.of(structure)
                .forEach(leaf -> ours.put(root + "/" + leaf, leaf.sid(structure).orElseThrow()));
        Map<String, Long> published = Json.read(
                        file("sid/" + structure.rootName().replace(":voucher", "@2025-12-18.sid")))
                .asMembers("the file")
                .require("ietf-sid-file:sid-file")
                .asMembers("sid-file")
                .require("item")
                .asArray("item")
                .stream()
                .map(each -> each.asMembers("an item"))
                .filter(each -> each.require("namespace").equals(Item.of("data")))
                .collect(toMap(
                        each -> each.require("identifier").asText("identifier"),
                        each -> Long.valueOf(each.require("sid").asText("sid"))));
        assertThat(ours).isEqualTo(published);
    }

    private static Bytes file(String name) {
        return LocalFiles.read(Outside.vector(name), Artifact.MAX_BYTES);
    }

    private record Vector(Item.Members entry) {
        void check() {
            Bytes encoded = file(text("file"));
            assertThat(encoded.sha256().hex()).isEqualTo(text("sha256"));
            assertThat(Format.detect(encoded).orElseThrow()).hasToString(text("envelope"));
            if (optional("expect").isPresent()) {
                Samples.assertMalformed(CAUSES.get(text("file")), () -> Artifact.readDespiteFaults(encoded));
                return;
            }
            Artifact artifact = Artifact.readDespiteFaults(encoded);
            assertThat(artifact.kind()).hasToString(text("kind"));
            checkData(artifact);
            checkSignatures(artifact);
        }

        void checkData(Artifact artifact) {
            Map<Item, Item> fields = new HashMap<>(artifact.data().fields().map());
            fields.replaceAll((name, value) -> abridged(value));
            assertThat(fields)
                    .isEqualTo(entry.require("fields").asMembers("fields").map());
            boolean shortNonce =
                    entry.require("quirks").asArray("quirks").contains(Item.of("nonce is 6 bytes, outside 8..32"));
            assertThat(artifact.faults()).isEqualTo(shortNonce ? List.of("nonce has 6 bytes, not 8 to 32") : List.of());
            artifact.data()
                    .get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST)
                    .map(Artifact::readDespiteFaults)
                    .ifPresent(prior -> {
                        assertThat(prior.kind()).isEqualTo(Artifact.Kind.PLEDGE_REQUEST);
                        checkChain(prior.seal(), certificates("pledge_cert"), certificates("idevid_ca"));
                    });
        }

        void checkSignatures(Artifact artifact) {
            List<Cert> known = certificates("signer_cert");
            assertThat(text("signature")).isEqualTo("valid");
            assertThat(artifact.envelope().seals())
                    .hasSize(entry.get("signatures")
                            .map(count -> (int) count.asLong("signatures"))
                            .orElse(1))
                    .allSatisfy(seal -> assertThat(seal.verify(known)).isIn(seal.candidates(known)));
            if (artifact.seal().verify(known).key().isSecp256k1()) {
                assertThat(certificates("trust_anchor"))
                        .as("no path takes this key")
                        .isEmpty();
            } else {
                checkChain(artifact.seal(), known, certificates("trust_anchor"));
            }
        }

        void checkChain(Seal seal, List<Cert> known, List<Cert> anchors) {
            VerifiedPath path = PathBuilder.at(Instant.parse(text("valid_at")), anchors)
                    .asFarAsCarried(seal.verify(known), seal.carried());
            assertThat(path.isAnchored()).as("%s reaches %s", path, anchors).isEqualTo(!anchors.isEmpty());
        }

        static Item abridged(Item value) {
            if (value instanceof Item.Binary binary) {
                Bytes bytes = binary.value();
                return Item.of(bytes.length() > 32 ? "sha256:" + bytes.sha256().hex() : bytes.base64());
            }
            return value instanceof Item.Array array
                    ? new Item.Array(
                            array.items().stream().map(Vector::abridged).toList())
                    : value;
        }

        List<Cert> certificates(String name) {
            return optional(name)
                    .map(file -> KeyFiles.certificates(Outside.vector(file)))
                    .orElse(List.of());
        }

        String text(String name) {
            return optional(name).orElseThrow();
        }

        Optional<String> optional(String name) {
            return entry.get(name).filter(Item.Text.class::isInstance).map(item -> item.asText(name));
        }
    }
}
