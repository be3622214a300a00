package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1UTCTime;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AccessDescription;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.AuthorityInformationAccess;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.IssuingDistributionPoint;
import org.bouncycastle.asn1.x509.V2TBSCertListGenerator;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;

/** RFC 5280 sections 4.2.1.13, 4.2.2.1 and 5: revocation lists, and where certificates say that they are. */
class CrlTest {
    private static final Instant NEXT = Pki.NOW.plus(Duration.ofDays(1));
    private static final Bytes LIST =
            Crl.create(Pki.ROOT, List.of(new Crl.Entry(Pki.LEAF.certificate().number(), Pki.NOW)), Pki.NOW, NEXT);
    private static final String PART = "https://pki.example/1.crl";

    @Test
    void aListIsReadBackFromDerOrPem() {
        for (Crl crl : List.of(Crl.read(LIST), Crl.read(Bytes.utf8(Pem.encode("X509 CRL", LIST))))) {
            assertThat(crl.isSignedBy(Pki.ROOT.certificate())).isTrue();
            assertThat(crl.lists(Pki.LEAF.certificate())).isTrue();
            assertThat(crl.lists(Pki.ROOT.certificate())).isFalse();
            assertThat(crl.thisUpdate()).isEqualTo(Pki.NOW);
            assertThat(crl.nextUpdate()).contains(NEXT);
        }
    }

    @Test
    void theSignerNeedsTheIssuersKeyAndTheRightToSignLists() {
        assertThat(Crl.read(LIST)
                        .isSignedBy(
                                Pki.named("Root").ca().selfSigned(KeyType.P256).certificate()))
                .isFalse();
        assertThat(Crl.read(Crl.create(Pki.LEAF, List.of(), Pki.NOW, NEXT)).isSignedBy(Pki.LEAF.certificate()))
                .isFalse();
    }

    @Test
    void whatWouldSwellWhenParsedIsRefusedUnparsed() {
        Bytes empties = Tlv.join(Tlv.SEQUENCE, Collections.nCopies(200_000, Bytes.fromHex("3000")));
        List<Bytes> outer = Tlv.of(LIST).children(Tlv.SEQUENCE, 3, 3).stream()
                .map(Tlv::encoded)
                .toList();
        List<Bytes> body = Tlv.of(outer.get(0)).children(Tlv.SEQUENCE, 7, 7).stream()
                .map(Tlv::encoded)
                .toList();
        for (Map.Entry<Integer, Bytes> swollen :
                Map.of(2, empties, 5, Tlv.join(Tlv.SEQUENCE, List.of(empties))).entrySet()) {
            List<Bytes> changed = new ArrayList<>(body);
            changed.set(swollen.getKey(), swollen.getValue());
            Bytes list = Tlv.join(Tlv.SEQUENCE, List.of(Tlv.join(Tlv.SEQUENCE, changed), outer.get(1), outer.get(2)));

            assertThatThrownBy(() -> Crl.read(list)).hasMessageContaining("more than 64 KiB");
        }
        assertThatThrownBy(() -> Ocsp.judge(empties, Pki.LEAF.certificate(), Pki.ROOT.certificate(), Pki.NOW))
                .hasMessageContaining("larger than 256 KiB");
    }

    @Test
    void noDamageChangesWhatAVerifiedListSays() {
        Cert leaf = Pki.LEAF.certificate();

        assertThat(Mutations.survivors(LIST, Crl::read))
                .isNotEmpty()
                .allMatch(crl -> !crl.covers(leaf)
                        || !crl.isSignedBy(Pki.ROOT.certificate())
                        || (crl.lists(leaf) && crl.nextUpdate().equals(Optional.of(NEXT))));
    }

    @Test
    void aPartOfAListCoversOnlyTheCertificatesThatPointToIt() {
        DistributionPointName name = new DistributionPointName(
                new GeneralNames(new GeneralName(GeneralName.uniformResourceIdentifier, PART)));
        Crl part = Crl.read(listWith(
                Extension.issuingDistributionPoint,
                new IssuingDistributionPoint(name, true, false, null, false, false)));

        assertThat(Stream.of(
                                Pki.named("In").crl(URI.create(PART)),
                                Pki.named("Out"),
                                Pki.named("CA").ca().crl(URI.create(PART)))
                        .map(each -> part.covers(Pki.issue(each, Pki.ROOT).certificate())))
                .containsExactly(true, false, false);
    }

    @Test
    void everyListOfAFileIsReadAndOneIsNeverTakenForAll() {
        Bytes empty = Crl.create(Pki.ROOT, List.of(), Pki.NOW, NEXT);
        for (Bytes both : List.of(
                empty.concat(LIST),
                pem(empty.concat(LIST)),
                pem(empty).concat(Bytes.utf8(Pki.ROOT.certificate().pem())).concat(pem(LIST)))) {
            assertThat(Crl.readAll(both)).extracting(Crl::size).containsExactly(0, 1);
            Refusals.assertMalformed("2 CRLs", () -> Crl.read(both));
        }
    }

    @Test
    void aListThatCannotBeReadIsNotPassedOver() {
        Refusals.assertMalformed("binary data", () -> Crl.readAll(pem(LIST).concat(LIST)));
        Refusals.assertMalformed(
                "no BEGIN line",
                () -> Crl.readAll(pem(LIST).concat(pem(LIST).slice(1, pem(LIST).length()))));
        Refusals.assertMalformed("not a CRL", () -> Crl.readAll(LIST.concat(pem(LIST))));
        Refusals.assertMalformed("not a CRL", () -> Crl.readAll(LIST.concat(LIST.slice(0, 40))));
    }

    @Test
    void aPointIsMatchedByItsDirectoryNameWhetherWholeOrRelativeToTheIssuer() {
        DistributionPointName relative = new DistributionPointName(
                DistributionPointName.NAME_RELATIVE_TO_CRL_ISSUER, new X500Name("CN=Part 1").getRDNs()[0]);
        List<DistributionPointName> spellings =
                List.of(relative, directory("CN=Root,CN=Part 1"), directory("CN=ROOT,CN=part 1"));
        for (DistributionPointName name : spellings) {
            assertThat(spellings).allMatch(other -> part(name).covers(pointingTo(other, null)));
            assertThat(part(name).covers(pointingTo(directory("CN=Root,CN=Part 2"), null)))
                    .isFalse();
            assertThat(part(name).covers(pointingTo(name, new GeneralNames(new GeneralName(new X500Name("CN=Other"))))))
                    .isFalse();
        }
        assertThat(part(directory("CN=Root")).covers(Pki.LEAF.certificate())).isTrue();
    }

    @Test
    void aPointOfUnreasonableLengthIsRefused() {
        Refusals.assertMalformed("longer than", () -> part(directory("O=Part,".repeat(500) + "O=Part")));
    }

    @Test
    void aDeltaListIsRefusedEvenIfItIsNotMarkedCritical() {
        Refusals.assertMalformed(
                "delta", () -> Crl.read(listWith(Extension.deltaCRLIndicator, false, new ASN1Integer(1))));
    }

    @Test
    void aDeltaOrIndirectListIsRefused() {
        for (Bytes list : List.of(
                listWith(Extension.deltaCRLIndicator, new ASN1Integer(1)),
                listWith(
                        Extension.issuingDistributionPoint,
                        new IssuingDistributionPoint(null, false, false, null, true, false)))) {
            assertThatThrownBy(() -> Crl.read(list)).hasMessageContaining("a delta CRL or an indirect CRL");
        }
    }

    @Test
    void theUrlsOfListsAndRespondersAreReadApart() {
        Bytes access = Der.write(new AuthorityInformationAccess(new AccessDescription[] {
            new AccessDescription(
                    AccessDescription.id_ad_caIssuers,
                    new GeneralName(GeneralName.uniformResourceIdentifier, "http://ca.example")),
            new AccessDescription(
                    AccessDescription.id_ad_ocsp,
                    new GeneralName(GeneralName.uniformResourceIdentifier, "http://ocsp.example"))
        }));
        Cert certificate = Pki.issue(
                        Pki.named("Leaf")
                                .crl(URI.create(PART))
                                .extension(Extension.authorityInfoAccess.getId(), false, access),
                        Pki.ROOT)
                .certificate();

        assertThat(StatusUrls.crls(certificate)).containsExactly(PART);
        assertThat(StatusUrls.ocsp(certificate)).containsExactly("http://ocsp.example");
        assertThat(StatusUrls.ocsp(Pki.LEAF.certificate())).isEmpty();
    }

    private static Bytes pem(Bytes list) {
        return Bytes.utf8(Pem.encode("X509 CRL", list));
    }

    private static DistributionPointName directory(String name) {
        return new DistributionPointName(new GeneralNames(new GeneralName(new X500Name(name))));
    }

    private static Crl part(DistributionPointName name) {
        return Crl.read(listWith(Extension.issuingDistributionPoint, new IssuingDistributionPoint(name, false, false)));
    }

    private static Cert pointingTo(DistributionPointName name, @Nullable GeneralNames crlIssuer) {
        Bytes points =
                Der.write(new CRLDistPoint(new DistributionPoint[] {new DistributionPoint(name, null, crlIssuer)}));
        return Pki.issue(Pki.named("Leaf").extension(Extension.cRLDistributionPoints.getId(), false, points), Pki.ROOT)
                .certificate();
    }

    private static Bytes listWith(ASN1ObjectIdentifier oid, ASN1Encodable value) {
        return listWith(oid, true, value);
    }

    /** With one extension, and no real signature. */
    private static Bytes listWith(ASN1ObjectIdentifier oid, boolean critical, ASN1Encodable value) {
        AlgorithmIdentifier algorithm = Pki.ROOT.key().algorithmIdentifier();
        V2TBSCertListGenerator body = new V2TBSCertListGenerator();
        body.setSignature(algorithm);
        body.setIssuer(Pki.ROOT.certificate().subject().structure());
        body.setThisUpdate(new ASN1UTCTime("300101000000Z"));
        body.setExtensions(
                new Extensions(new Extension(oid, critical, Der.write(value).toArray())));
        return Der.write(new DERSequence(
                new ASN1Encodable[] {body.generateTBSCertList(), algorithm, new DERBitString(new byte[8])}));
    }
}
