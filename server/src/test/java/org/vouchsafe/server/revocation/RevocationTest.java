package org.vouchsafe.server.revocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.YamlFile;

@DisplayName("RFC 5280 section 6.3 and RFC 6960: the status of a path")
class RevocationTest extends RevocationFixture {
    @ParameterizedTest
    @EnumSource
    @DisplayName("an answer is kept for cache-for, and a revocation then takes effect")
    void cached(Publisher.Way way) {
        Revocation revocation = with(new JsonBuilder().put("cache-for", "5m"));
        Credential device = device(way);
        revocation.requireGoodDevice(path(device));
        publisher.revoke(device);
        clock.advance(Duration.ofSeconds(299));
        revocation.requireGoodDevice(path(device));
        assertThat(publisher.site.requests()).hasSize(1);
        clock.advance(Duration.ofSeconds(1));
        assertRevoked(revocation, device);
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName(
            "while a source is down its last answer holds until its nextUpdate and no longer, whatever cache-for says")
    void outage(Publisher.Way way) {
        List<Revocation> both = List.of(with(new JsonBuilder()), with(new JsonBuilder().put("cache-for", "1d")));
        Credential device = device(way);
        both.forEach(each -> each.requireGoodDevice(path(device)));
        publisher.site.remove("/" + way);
        clock.advance(Publisher.LIFE.minusSeconds(1));
        both.forEach(each -> each.requireGoodDevice(path(device)));
        clock.advance(Duration.ofSeconds(1));
        both.forEach(each -> assertUnknown(each, device));
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("a forged or stale answer is no answer, and the source is left alone for a while")
    void forgedOrStale(Publisher.Way way) {
        Revocation revocation = with(new JsonBuilder());
        Credential device = device(way);
        publisher.signer = authority("CA");
        assertUnknown(revocation, device);
        assertUnknown(revocation, device);
        assertThat(publisher.site.requests()).hasSize(1);
        publisher.signer = ca;
        publisher.age = Publisher.LIFE;
        clock.advance(Duration.ofSeconds(10));
        assertUnknown(revocation, device);
        publisher.age = Duration.ZERO;
        clock.advance(Duration.ofSeconds(10));
        revocation.requireGoodDevice(path(device));
    }

    @Test
    @DisplayName("on-failure: allow lets the unknown pass, but not the revoked")
    void allow() {
        Revocation revocation = with(new JsonBuilder().put("on-failure", "allow"));
        publisher.site.remove("/OCSP");
        revocation.requireGoodDevice(path(device(Publisher.Way.OCSP)));
        Credential device = device(Publisher.Way.CRL);
        publisher.revoke(device);
        assertRevoked(revocation, device);
    }

    @Test
    @DisplayName("OCSP is asked when the CRL cannot be had")
    void fallback() {
        Credential device = publisher
                .namedIn(publisher.namedIn(named("Device"), Publisher.Way.CRL), Publisher.Way.OCSP)
                .issuedBy(ca, KeyType.P256);
        publisher.site.remove("/CRL");
        publisher.revoke(device);
        assertRevoked(with(new JsonBuilder()), device);
    }

    @Test
    @DisplayName("a scheme in capitals does not make a source vanish")
    void capitals() {
        URI url = URI.create(publisher.site.url("/CRL").toString().replace("http", "HTTP"));
        assertUnknown(with(new JsonBuilder()), named("Device").crl(url).issuedBy(ca, KeyType.P256));
    }

    @Test
    @DisplayName("a revoked CA ends all below it, and no URL that it wrote is called")
    void intermediate() {
        Credential factory =
                publisher.namedIn(named("Factory").ca(), Publisher.Way.CRL).issuedBy(ca, KeyType.P256);
        publisher.revoke(factory);
        assertRevoked(
                with(new JsonBuilder()),
                publisher.namedIn(named("Device"), Publisher.Way.OCSP).issuedBy(factory, KeyType.P256));
        assertThat(publisher.site.requests()).extracting(URI::getPath).containsExactly("/CRL");
    }

    @Test
    @DisplayName("with fetch off nothing is called, and a CRL in a file vouches until it is out of date")
    void file(@TempDir Path folder) throws IOException {
        Credential device = device(Publisher.Way.CRL);
        publisher.revoke(device);
        LocalFiles.write(folder.resolve("ca.crl"), publisher.crl());
        Path settings = Files.writeString(folder.resolve("settings.yaml"), "{fetch: false, crl-files: [ca.crl]}");
        Revocation revocation = new Revocation(YamlFile.read(settings), () -> false, clock);
        assertRevoked(revocation, device);
        revocation.requireGoodDevice(path(device(Publisher.Way.OCSP)));
        clock.advance(Publisher.LIFE);
        assertRevoked(revocation, device);
        assertUnknown(revocation, device(Publisher.Way.CRL));
        assertThat(publisher.site.requests()).isEmpty();
    }

    @Test
    @DisplayName("an owner's URL leads into a private network only if owner-networks has it")
    void ownerNetworks() {
        VerifiedPath path = path(device(Publisher.Way.CRL));
        assertThatThrownBy(() -> with(new JsonBuilder()).requireGoodOwner("acme", path))
                .hasMessageContaining("not allowed to contact");
        assertThat(publisher.site.requests()).isEmpty();
        with(new JsonBuilder().put("owner-networks", "loopback")).requireGoodOwner("acme", path);
        assertThat(publisher.site.requests()).containsExactly(URI.create("/CRL"));
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("on-failure: allow does not forget a revocation when its source goes away")
    void remembered(Publisher.Way way) {
        Revocation revocation = with(new JsonBuilder().put("on-failure", "allow"));
        Credential device = device(way);
        publisher.revoke(device);
        assertRevoked(revocation, device);
        publisher.site.remove("/" + way);
        clock.advance(Publisher.LIFE);
        assertRevoked(revocation, device);
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("an older answer that is replayed does not undo a revocation, but a newer one ends a hold")
    void replayed(Publisher.Way way) {
        Revocation revocation = with(new JsonBuilder());
        Credential device = device(way);
        publisher.revoke(device);
        assertRevoked(revocation, device);
        publisher.revoked.clear();
        publisher.age = Duration.ofMinutes(11);
        clock.advance(Duration.ofMinutes(10));
        assertRevoked(revocation, device);
        publisher.age = Duration.ZERO;
        clock.advance(Duration.ofSeconds(10));
        revocation.requireGoodDevice(path(device));
    }

    @Test
    @DisplayName("a CRL that is dated in the future does not keep its successors out")
    void future() {
        Revocation revocation = with(new JsonBuilder());
        Credential device = device(Publisher.Way.CRL);
        publisher.age = Duration.ofDays(-1);
        revocation.requireGoodDevice(path(device));
        publisher.age = Duration.ZERO;
        publisher.revoke(device);
        clock.advance(Duration.ofMinutes(10));
        assertRevoked(revocation, device);
    }

    @Test
    @DisplayName("a fetched CRL revokes even if it is out of date, or not the first at its URL")
    void staleAndSecond() {
        Credential device = device(Publisher.Way.CRL);
        Bytes silent = publisher.crl();
        publisher.revoke(device);
        publisher.age = Publisher.LIFE;
        assertRevoked(with(new JsonBuilder().put("on-failure", "allow")), device);
        publisher.site.serve("/CRL", (target, body) -> silent.concat(publisher.crl()));
        assertRevoked(with(new JsonBuilder()), device);
    }

    @Test
    @DisplayName("an OCSP answer revokes even if it is out of date when first seen, until a newer one ends the hold")
    void staleResponse() {
        Revocation revocation = with(new JsonBuilder().put("on-failure", "allow"));
        Credential device = device(Publisher.Way.OCSP);
        publisher.revoke(device);
        publisher.age = Duration.ofDays(30);
        assertRevoked(revocation, device);
        publisher.revoked.clear();
        publisher.age = Duration.ZERO;
        clock.advance(Duration.ofSeconds(10));
        revocation.requireGoodDevice(path(device));
    }

    @Test
    @DisplayName("replaying an old hold, and then the answer that ended it, does not undo a later revocation")
    void replayedHold() {
        Revocation revocation = with(new JsonBuilder());
        Credential device = device(Publisher.Way.OCSP);
        publisher.revoke(device);
        assertRevoked(revocation, device);
        publisher.age = Duration.ofDays(30);
        clock.advance(Duration.ofMinutes(10));
        assertRevoked(revocation, device);
        publisher.revoked.clear();
        publisher.age = Duration.ofMinutes(20);
        clock.advance(Duration.ofSeconds(10));
        assertRevoked(revocation, device);
        assertThat(publisher.site.requests()).hasSize(3);
    }

    @Test
    @DisplayName("a URL cannot make us verify any number of CRLs")
    void tooManyLists() {
        Bytes many = Collections.nCopies(17, publisher.crl()).stream().reduce(Bytes.EMPTY, Bytes::concat);
        publisher.site.serve("/CRL", (target, body) -> many);
        assertUnknown(with(new JsonBuilder()), device(Publisher.Way.CRL));
    }

    @Test
    @DisplayName("a mirror that lags does not hide the CRL at the next URL")
    void mirror() {
        Bytes lagging = publisher.crl();
        publisher.site.serve("/mirror", (target, body) -> lagging);
        GeneralNames urls = new GeneralNames(Stream.of("/mirror", "/CRL")
                .map(each -> new GeneralName(
                        GeneralName.uniformResourceIdentifier,
                        publisher.site.url(each).toString()))
                .toArray(GeneralName[]::new));
        Bytes points = Der.write(new CRLDistPoint(
                new DistributionPoint[] {new DistributionPoint(new DistributionPointName(urls), null, null)}));
        Credential device = named("Device")
                .extension(Extension.cRLDistributionPoints.getId(), false, points)
                .issuedBy(ca, KeyType.P256);
        publisher.revoke(device);
        assertRevoked(with(new JsonBuilder()), device);
    }

    @Test
    @DisplayName("OCSP is spared while a CRL answers, but a CRL that lags does not hide what OCSP has said")
    void crlAfterOcsp() {
        Credential device = publisher
                .namedIn(publisher.namedIn(named("Device"), Publisher.Way.CRL), Publisher.Way.OCSP)
                .issuedBy(ca, KeyType.P256);
        with(new JsonBuilder()).requireGoodDevice(path(device));
        assertThat(publisher.site.requests()).extracting(URI::getPath).containsExactly("/CRL");

        Revocation revocation = with(new JsonBuilder());
        Bytes lagging = publisher.crl();
        publisher.site.remove("/CRL");
        publisher.revoke(device);
        assertRevoked(revocation, device);
        publisher.site.serve("/CRL", (target, body) -> lagging);
        clock.advance(Duration.ofSeconds(10));
        assertRevoked(revocation, device);
    }
}
