package org.vouchsafe.registrar.manufacturer;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** RFC 8995 sections 5.4 and 5.6: a registrar and a MASA that does not simply hand over a voucher. */
class MasaTroubleTest extends WithRegistrar {

    @ParameterizedTest
    @CsvSource({"401,403", "403,403", "404,404", "406,406", "415,415", "429,503", "500,502"})
    void aRefusalIsPassedOnAndItsReasonIsKeptForTheOperator(int fromMasa, int toPledge) {
        acme.server.on("requestvoucher", call -> MockServer.text(fromMasa, "sold elsewhere\u001b[2J"));
        Device device = device();

        assertReply(device.ask(), toPledge, "sold elsewhere");
        assertThat(site.state(device)).isEqualTo("refused");
        assertThat(site.reason(device)).contains(fromMasa + ": sold elsewhere").doesNotContain("\u001b");
        assertThat(acme.server.calls()).hasSize(1);
    }

    @Test
    void aMasaThatIsDownGives502() {
        Device device = device(acme.maker.mint(Maker.newSerial(), MockServer.closedAddress()));

        assertReply(device.ask(), 502, "cannot be reached");
        assertThat(site.reason(device)).contains("the connection was refused");
    }

    @Test
    void aBusyMasaIsAskedThreeTimesAtMost() {
        acme.server.once("requestvoucher", call -> MockServer.text(503, "busy"));
        assertThat(device().ask().status()).isEqualTo(200);

        acme.server.forget();
        acme.server.on("requestvoucher", call -> MockServer.text(503, "busy"));
        WebClient.Reply reply = device().ask();

        assertReply(reply, 503, "busy");
        assertThat(reply.headers().firstValue("Retry-After")).isPresent();
        assertThat(acme.server.calls()).hasSize(3);
    }

    @Test
    void aSlowMasaHoldsUpNoOtherManufacturersPledges() {
        CompletableFuture<Boolean> arrived = new CompletableFuture<>();
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        acme.stall(arrived, released);
        Device slow = device();
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            List<CompletableFuture<WebClient.Reply>> waiting = Stream.generate(
                            () -> CompletableFuture.supplyAsync(slow::ask, threads))
                    .limit(70)
                    .toList();
            assertThat(arrived).succeedsWithin(Duration.ofMinutes(1));

            assertThat(device(globex.mint()).ask().status()).isEqualTo(200);
            assertThat(waiting).noneMatch(CompletableFuture::isDone);

            released.complete(true);
            assertThat(waiting).allMatch(reply -> reply.join().status() == 200);
        } finally {
            released.complete(true);
            threads.shutdown();
        }
    }

    /** The short time limit, and a call that outlasts it, stay out of the other tests. */
    @Test
    void aMasaThatStaysSilentGives504(@TempDir Path own) {
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        try (MockMasa silent = new MockMasa("Silent");
                Site hasty = new Site(
                        own, settings() + "manufacturers:\n" + silent.settings("silent", own, "timeout: 1s"))) {
            silent.stall(new CompletableFuture<>(), released);

            assertReply(new Device(hasty, silent.mint()).ask(), 504, "did not respond in time");
        } finally {
            released.complete(true);
        }
    }

    @Test
    void aReplyLargerThanAnyVoucherIsCutOff() {
        acme.server.on(
                "requestvoucher",
                call -> MockServer.ok(Bytes.random(Artifact.MAX_BYTES + 1).toArray(), call.type()));

        assertReply(device().ask(), 502, "larger than 256 KiB");
    }

    @Test
    void aReplyThatIsNotThisPledgesVoucherInItsFormatIsNotPassedOn() {
        Device device = device();
        Function<String, VoucherData> voucher =
                serial -> Maker.voucher(serial).with(Leaf.PINNED_DOMAIN_CERT, site.anchor());
        for (Bytes answer : List.of(
                Bytes.utf8("<html>"),
                acme.maker.sign(voucher.apply("ANOTHER"), Format.CMS),
                acme.maker.sign(voucher.apply(device.serial()), Format.JWS),
                acme.maker.sign(device.request(), Format.CMS))) {
            acme.server.on("requestvoucher", call -> MockServer.ok(answer.toArray(), call.type()));

            assertReply(device.ask(), 502, "not a usable voucher");
        }
    }

    @Test
    void aRedirectIsNotFollowed() {
        acme.server.on(
                "requestvoucher",
                call -> MockServer.withHeader(307, "Location", acme.server.url().resolve("/elsewhere")));

        assertReply(device().ask(), 502, "307");
        assertThat(acme.server.calls("elsewhere")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 406, 415})
    void aMasaThatKnowsOnlyTheOldCoseMediaTypeIsAskedAgainWithThat(int status) {
        acme.server.on(
                "requestvoucher",
                call -> List.of(call.type(), call.accept()).contains(Format.COSE.mediaType())
                        ? MockServer.text(status, "unknown type")
                        : acme.vouch(call));
        Device device = device();

        WebClient.Reply reply = device.ask(device.request(), Format.COSE);

        assertThat(reply.status()).isEqualTo(200);
        assertThat(reply.headers().firstValue("Content-Type")).contains(Format.COSE.mediaType());
    }

    @Test
    void tryingTheOldCoseMediaTypeDoesNotHideTheFirstReason() {
        acme.server.on(
                "requestvoucher",
                call -> call.type().equals(Format.COSE.mediaType())
                        ? MockServer.text(400, "bad nonce")
                        : MockServer.text(415, "unknown type"));
        Device device = device();

        assertReply(device.ask(device.request(), Format.COSE), 502, "bad nonce");
    }

    @Test
    void theMasasCertificateHasToBeUnderThatManufacturersAnchor() {
        assertReply(
                device(acme.maker.mint(Maker.newSerial(), globex.server.url())).ask(),
                502,
                "does not chain to a trusted CA");
        assertThat(globex.server.calls()).isEmpty();
    }

    @Test
    void theMasasCertificateHasToNameTheHostInTheUri() {
        try (MockServer misnamed = new MockServer(Tls.provisional(
                Certificates.issue(Certificates.named("MASA").hosts(List.of("masa.example")), acme.maker.masaCa)))) {
            assertReply(
                    device(acme.maker.mint(Maker.newSerial(), misnamed.url())).ask(), 502, "subject alternative name");
            assertThat(misnamed.calls()).isEmpty();
        }
    }
}
