package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Pki.NOW;
import static org.vouchsafe.crypto.Pki.ROOT;
import static org.vouchsafe.crypto.Pki.issue;
import static org.vouchsafe.crypto.Pki.named;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;

class PathBuilderTest {
    private static final Credential STRANGER = named("Stranger").ca().selfSigned(KeyType.P256);
    private static final PathBuilder TRUSTING_ROOT = PathBuilder.at(NOW, ROOT.chain());
    private static final PathBuilder TRUSTING_NONE = PathBuilder.at(NOW, List.of());

    @Test
    @DisplayName("RFC 9360 section 2: a bag has no order, and may hold strays")
    void unordered() {
        Credential leaf = issue(named("Leaf"), issue(named("CA").ca(), ROOT));
        List<Cert> bag = List.of(
                ROOT.certificate(),
                STRANGER.certificate(),
                leaf.certificate(),
                leaf.chain().get(1));
        VerifiedPath path = TRUSTING_ROOT.toAnchor(leaf.certificate(), bag);
        assertThat(path.certificates()).isEqualTo(leaf.chain());
        assertThat(path.issuer()).isEqualTo(leaf.chain().get(1));
    }

    @Test
    @DisplayName("RFC 9360 section 2: a carried root does not become a trust anchor")
    void carriedRoot() {
        Credential leaf = issue(named("Leaf"), STRANGER);
        assertUnverified(
                "does not chain to a trusted CA", () -> TRUSTING_ROOT.toAnchor(leaf.certificate(), leaf.chain()));
        assertThat(TRUSTING_ROOT
                        .asFarAsCarried(leaf.certificate(), leaf.chain())
                        .isAnchored())
                .isFalse();
    }

    @Test
    @DisplayName("RFC 8366 section 5.3: an end-entity certificate may itself be the anchor")
    void leafAsAnchor() {
        assertThat(PathBuilder.at(NOW, List.of(LEAF.certificate()))
                        .toAnchor(LEAF.certificate(), LEAF.chain())
                        .certificates())
                .containsExactly(LEAF.certificate());
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.3 (a): a CA with the anchor's name and key identifier is not the anchor")
    void lookAlike() {
        Bytes keyId = Der.write(
                new SubjectKeyIdentifier(ROOT.key().publicKey().keyId().toArray()));
        Credential leaf = issue(
                named("Leaf"),
                named("Root").ca().extension("2.5.29.14", false, keyId).selfSigned(KeyType.P256));
        assertUnverified("has the same name as", () -> TRUSTING_ROOT.toAnchor(leaf.certificate(), leaf.chain()));
        assertThat(TRUSTING_NONE
                        .asFarAsCarried(leaf.certificate(), ROOT.chain())
                        .certificates())
                .containsExactly(leaf.certificate());
    }

    @Test
    @DisplayName("A cross-certificate does not carry a path past its anchor or its root")
    void crossCertificate() {
        List<Cert> bag = List.of(
                named("Root").ca().certify(ROOT.key().publicKey(), STRANGER),
                STRANGER.certificate(),
                ROOT.certificate());
        assertThat(TRUSTING_ROOT
                        .asFarAsCarried(LEAF.certificate(), bag.subList(0, 2))
                        .certificates())
                .isEqualTo(LEAF.chain());
        assertThat(TRUSTING_NONE.asFarAsCarried(LEAF.certificate(), bag).certificates())
                .isEqualTo(LEAF.chain());
    }

    @Test
    @DisplayName("A cross-certificate does not carry a path past a self-signed end entity")
    void crossCertifiedEndEntity() {
        Credential alone = named("Registrar").selfSigned(KeyType.P256);
        List<Cert> bag =
                List.of(named("Registrar").ca().certify(alone.key().publicKey(), STRANGER), STRANGER.certificate());
        assertThat(TRUSTING_NONE.asFarAsCarried(alone.certificate(), bag).certificates())
                .isEqualTo(alone.chain());
    }

    @Test
    @DisplayName("RFC 4158 section 2.3: a cross-certificate does lead to the anchor that issued it")
    void bridge() {
        List<Cert> bag = List.of(
                ROOT.certificate(), named("Root").ca().certify(ROOT.key().publicKey(), STRANGER));
        assertThat(PathBuilder.at(NOW, STRANGER.chain())
                        .toAnchor(LEAF.certificate(), bag)
                        .top())
                .isEqualTo(STRANGER.certificate());
    }

    @Test
    @DisplayName("RFC 4158 section 5.1: an expired CA certificate gives way to its renewal")
    void backtracks() {
        Credential old = issue(named("CA").ca().until(NOW.minusSeconds(1)), ROOT);
        Cert renewed = named("CA").ca().certify(old.key().publicKey(), ROOT);
        assertThat(TRUSTING_ROOT
                        .toAnchor(issue(named("Leaf"), old).certificate(), List.of(old.certificate(), renewed))
                        .issuer())
                .isEqualTo(renewed);
    }

    @Test
    @DisplayName("RFC 4158 section 5.2: CAs that certify each other do not make the search loop")
    void loop() {
        Credential other = issue(named("Other").ca(), STRANGER);
        List<Cert> bag = List.of(
                other.certificate(),
                named("Stranger").ca().certify(STRANGER.key().publicKey(), other));
        Cert leaf = issue(named("Leaf"), other).certificate();
        assertUnverified("does not chain to a trusted CA", () -> TRUSTING_ROOT.toAnchor(leaf, bag));
        assertThat(TRUSTING_NONE.asFarAsCarried(leaf, bag).certificates()).hasSize(3);
    }

    @Test
    @DisplayName("A path has at most eight certificates")
    void length() {
        Credential top = ROOT;
        for (int i = 1; i < PathBuilder.MAX_LENGTH; i++) {
            top = issue(named("CA " + i).ca(), top);
        }
        List<Cert> eight = top.chain();
        Cert ninth = issue(named("Leaf"), top).certificate();
        assertThat(TRUSTING_ROOT.toAnchor(eight.get(0), eight).certificates()).hasSize(8);
        assertUnverified("more than 8", () -> TRUSTING_ROOT.toAnchor(ninth, eight));
    }

    @Test
    @DisplayName("RFC 4158 section 8.1: a bag in which everything signs everything exhausts a budget, not the server")
    void hostileBag() {
        List<Cert> bag = Stream.generate(
                        () -> named("Stranger").ca().certify(STRANGER.key().publicKey(), STRANGER))
                .limit(PathBuilder.MAX_CARRIED)
                .toList();
        Cert leaf = issue(named("Leaf"), STRANGER).certificate();
        assertUnverified("48 signature checks", () -> TRUSTING_ROOT.toAnchor(leaf, bag));
    }

    @Test
    @DisplayName("An anchor is found among many of the same name")
    void manyNamesakes() {
        List<Cert> anchors = Stream.concat(
                        Stream.generate(() -> named("Root")
                                        .ca()
                                        .selfSigned(KeyType.P256)
                                        .certificate())
                                .limit(PathBuilder.MAX_SIGNATURE_CHECKS),
                        ROOT.chain().stream())
                .toList();
        assertThat(PathBuilder.at(NOW, anchors)
                        .toAnchor(LEAF.certificate(), List.of())
                        .top())
                .isEqualTo(ROOT.certificate());
    }

    @Test
    @DisplayName("A certificate signed with SHA-1 is refused")
    void sha1(@TempDir Path folder) {
        OpenSsl openssl = new OpenSsl(folder).holding(ROOT);
        openssl.run("req -x509 -new -key key.pem -subj /CN=Weak -CA cert.pem -CAkey key.pem -sha1 -out weak.pem");
        Cert weak = KeyFiles.certificates(folder.resolve("weak.pem")).get(0);
        assertUnverified(
                "SHA-1, which is too weak. Trust",
                () -> PathBuilder.ignoringTime(ROOT.chain()).toAnchor(weak, List.of()));
    }
}
