package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.NOW;
import static org.vouchsafe.crypto.Pki.ROOT;
import static org.vouchsafe.crypto.Pki.issue;
import static org.vouchsafe.crypto.Pki.named;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.GeneralSubtree;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.asn1.x509.OtherName;
import org.bouncycastle.asn1.x509.PolicyConstraints;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

class PathRulesTest {
    private static final String KEY_USAGE = Extension.keyUsage.getId();
    private static final Bytes NULL = Der.write(DERNull.INSTANCE);

    @Test
    @DisplayName("RFC 5280 section 6.1.3: the leaf, each CA and the anchor have not expired")
    void expiry() {
        Instant past = NOW.minusSeconds(1);
        assertUnverified("\"CN=Old\" expired", () -> verify(issue(named("Old").until(past), ROOT)));
        assertUnverified(
                "\"CN=Old\" expired", () -> verify(leafUnder(named("Old").ca().until(past))));
        assertUnverified(
                "\"CN=Old\" expired",
                () -> verify(issue(named("Leaf"), named("Old").ca().until(past).selfSigned(KeyType.P256))));
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.3: a certificate is not used before its time")
    void notYetValid() {
        assertUnverified("not valid before", () -> verify(issue(named("Early").from(NOW.plusSeconds(1)), ROOT)));
    }

    @Test
    @DisplayName("RFC 8995 section 2.6.1: a device without a clock ignores validity")
    void clockless() {
        Cert old = issue(named("Old").until(NOW.minusSeconds(1)), ROOT).certificate();
        assertThat(PathBuilder.ignoringTime(ROOT.chain())
                        .toAnchor(old, List.of())
                        .isAnchored())
                .isTrue();
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.4 (k): an issuer is a CA")
    void notCa() {
        assertUnverified("is not a CA", () -> verify(leafUnder(named("Device").without(KEY_USAGE))));
        assertUnverified(
                "is not a CA",
                () -> verify(leafUnder(named("Device").ca().without(Extension.basicConstraints.getId()))));
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.4 (n): an issuer's key usage, if it has one, includes keyCertSign")
    void keyCertSign() {
        assertUnverified(
                "keyCertSign",
                () -> verify(leafUnder(
                        named("CA").ca().extension(KEY_USAGE, true, Der.write(new KeyUsage(KeyUsage.cRLSign))))));
        assertThat(verify(leafUnder(named("CA").ca().without(KEY_USAGE))).certificates())
                .hasSize(3);
    }

    @Test
    @DisplayName("RFC 5280 section 4.2.1.3: a signer's key usage includes digitalSignature")
    void digitalSignature() {
        assertUnverified(
                "digitalSignature",
                () -> verify(issue(
                        named("Leaf").extension(KEY_USAGE, true, Der.write(new KeyUsage(KeyUsage.keyAgreement))),
                        ROOT)));
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.4 (l): the path length constraint counts the CAs below that are not self-issued")
    void pathLength() {
        Credential last = issue(
                named("Last")
                        .ca()
                        .extension(Extension.basicConstraints.getId(), true, Der.write(new BasicConstraints(0))),
                ROOT);
        assertThat(verify(issue(named("Leaf"), last)).certificates()).hasSize(3);
        assertThat(verify(issue(named("Leaf"), issue(named("Last").ca(), last))).certificates())
                .hasSize(4);
        assertUnverified(
                "path length",
                () -> verify(issue(named("Leaf"), issue(named("More").ca(), last))));
    }

    @Test
    @DisplayName("RFC 5280 section 4.2: an unknown extension is refused only if it is critical")
    void criticalExtension() {
        assertThat(verify(issue(named("Leaf").extension("1.2.3", false, NULL), ROOT))
                        .isAnchored())
                .isTrue();
        assertUnverified(
                "critical extension \"1.2.3\"",
                () -> verify(issue(named("Leaf").extension("1.2.3", true, NULL), ROOT)));
        assertUnverified(
                "critical extension \"1.2.3\"",
                () -> verify(leafUnder(named("CA").ca().extension("1.2.3", true, NULL))));
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.3 (b): a host lies within the permitted subtrees")
    void permittedHost() {
        Credential ca = constrained(new NameConstraints(hosts(Stream.of("good.example")), null));
        assertThat(verify(host("a.good.example", ca)).isAnchored()).isTrue();
        assertUnverified("do not permit", () -> verify(host("notgood.example", ca)));
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.3 (c): a host lies outside the excluded subtrees, however far below")
    void excludedHost() {
        Credential ca =
                issue(named("Below").ca(), constrained(new NameConstraints(null, hosts(Stream.of("bad.example")))));
        assertThat(verify(host("good.example", ca)).isAnchored()).isTrue();
        assertUnverified("do not permit", () -> verify(host("a.bad.example", ca)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"O=Other,CN=Leaf", "O=Other,O=Good,CN=Leaf"})
    @DisplayName("RFC 5280 section 7.1: a subject starts with the permitted directory name")
    void permittedSubject(String outside) {
        Credential ca = constrained(new NameConstraints(
                new GeneralSubtree[] {new GeneralSubtree(new GeneralName(new X500Name("O=Good")))}, null));
        assertThat(verify(subject("O=Good,CN=Leaf", ca)).isAnchored()).isTrue();
        assertUnverified("do not permit", () -> verify(subject(outside, ca)));
    }

    @Test
    @DisplayName("RFC 5280 section 4.2.1.10: name constraints that cannot be read are not skipped")
    void brokenConstraints() {
        assertUnverified("cannot be applied", () -> verify(issue(named("Leaf"), constrained(DERNull.INSTANCE))));
    }

    @Test
    @DisplayName("Name constraints that would take too many comparisons are refused")
    void costlyConstraints() {
        Credential ca = constrained(
                new NameConstraints(null, hosts(IntStream.range(0, 100).mapToObj(i -> i + ".bad.example"))));
        List<String> many =
                IntStream.range(0, 1000).mapToObj(i -> i + ".good.example").toList();
        assertThat(verify(host("good.example", ca)).isAnchored()).isTrue();
        assertUnverified("too many", () -> verify(issue(named("Leaf").hosts(many), ca)));
    }

    @Test
    @DisplayName("RFC 5280 section 4.2.1.10: a mail address in the subject is constrained too")
    void mailInSubject() {
        Credential ca = excluding(new GeneralName(GeneralName.rfc822Name, "bad.example"));
        assertThat(verify(subject("E=a@good.example", ca)).isAnchored()).isTrue();
        assertUnverified("do not permit", () -> verify(subject("E=a@bad.example", ca)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"urn:bad.example", "https://192.0.2.1/", "https://[2001:db8::1]/"})
    @DisplayName("RFC 5280 section 4.2.1.10: where URIs are constrained, each has a host name")
    void uriWithoutHostName(String uri) {
        int tag = GeneralName.uniformResourceIdentifier;
        Credential ca = excluding(new GeneralName(tag, "bad.example"));
        assertThat(verify(alias(new GeneralName(tag, "https://good.example/"), ca))
                        .isAnchored())
                .isTrue();
        assertUnverified("do not permit", () -> verify(alias(new GeneralName(tag, uri), ca)));
    }

    @Test
    @DisplayName("RFC 5280 section 4.2.1.10: a constraint on a form that we cannot compare rules out that form")
    void unknownForm() {
        GeneralName id = new GeneralName(GeneralName.registeredID, "1.2.3");
        assertUnverified("name constraints", () -> verify(alias(id, excluding(id))));
        Credential ca = excluding(otherName("1.2.3", "bad"));
        assertUnverified("do not permit", () -> verify(alias(otherName("1.2.3", "a.bad"), ca)));
        assertThat(verify(alias(otherName("1.2.4", "bad"), ca)).isAnchored()).isTrue();
    }

    @Test
    @DisplayName("RFC 5280 section 6.1.4 (i): a demand for an explicit policy is not ignored for being non-critical")
    void explicitPolicy() {
        String oid = Extension.policyConstraints.getId();
        Bytes demand = Der.write(new PolicyConstraints(BigInteger.ZERO, null));
        assertUnverified("explicit", () -> verify(leafUnder(named("CA").ca().extension(oid, false, demand))));
        assertUnverified(
                "cannot be read", () -> verify(leafUnder(named("CA").ca().extension(oid, false, NULL))));
    }

    @Test
    @DisplayName("A certificate for a weak RSA key is refused")
    void weakKey() throws Exception {
        Cert weak = named("Weak").certify(Pki.publicKey(Pki.rsa(1024)), ROOT);
        assertUnverified("RSA of 2048", () -> PathBuilder.at(NOW, ROOT.chain()).toAnchor(weak, List.of()));
    }

    private static VerifiedPath verify(Credential leaf) {
        return PathBuilder.at(NOW, List.of(leaf.top())).toAnchor(leaf.certificate(), leaf.chain());
    }

    private static Credential leafUnder(CertBuilder issuer) {
        return issue(named("Leaf"), issue(issuer, ROOT));
    }

    private static Credential host(String name, Credential issuer) {
        return issue(named("Leaf").hosts(List.of(name)), issuer);
    }

    private static Credential subject(String name, Credential issuer) {
        return issue(new CertBuilder(Name.parse(Der.write(new X500Name(name))), NOW), issuer);
    }

    private static Credential constrained(ASN1Encodable constraints) {
        return issue(
                named("Constrained").ca().extension(Extension.nameConstraints.getId(), true, Der.write(constraints)),
                ROOT);
    }

    private static Credential excluding(GeneralName base) {
        return constrained(new NameConstraints(null, new GeneralSubtree[] {new GeneralSubtree(base)}));
    }

    private static GeneralName otherName(String type, String value) {
        return new GeneralName(
                GeneralName.otherName, new OtherName(new ASN1ObjectIdentifier(type), new DERUTF8String(value)));
    }

    private static Credential alias(GeneralName name, Credential issuer) {
        Bytes names = Der.write(new GeneralNames(name));
        return issue(named("Leaf").extension(Extension.subjectAlternativeName.getId(), false, names), issuer);
    }

    private static GeneralSubtree[] hosts(Stream<String> names) {
        return names.map(name -> new GeneralSubtree(new GeneralName(GeneralName.dNSName, name)))
                .toArray(GeneralSubtree[]::new);
    }
}
