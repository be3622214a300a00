package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.WithLiveMasa;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

@DisplayName("RFC 8995 section 7.4.2: who may have a device that has no owner")
class ClaimPolicyTest extends WithLiveMasa {
    @Override
    protected Map<String, String> products(Path folder) {
        return Map.of(
                "first", "claim: first-claim, allow-logged: true, pin: top-ca",
                "owned", "claim: owner-only, allow-logged: true",
                "lax", "allow-logged: true");
    }

    @InEachEnvelope
    @DisplayName("open: any domain that proves proximity, and issuance makes none of them the owner")
    void open(Format format) {
        Scene first = scene(format);
        for (Scene each : List.of(first, elsewhere(first), first)) {
            assertThat(each.issued(each.data()).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
        }
        first.refused(first.data().without(Leaf.NONCE), 403, "(failed check: ownership)");
    }

    @InEachEnvelope
    @DisplayName("owner-only: nobody")
    void ownerOnly(Format format) {
        Scene scene = scene("owned", format);
        scene.refused(scene.data(), 403, "issued only to recorded owners");
        scene.refused(unproven(scene), 403, "issued only to recorded owners");
    }

    @InEachEnvelope
    @DisplayName("first-claim: the first domain, through any of its registrars, and no other")
    void firstClaim(Format format) {
        Scene first = scene("first", format);
        first.issued(first.data());
        Scene rival = elsewhere(first);
        rival.refused(rival.data(), 403, "another domain claimed the device first");
        rival.refused(unproven(rival), 403, "another domain claimed the device first");
        first.registrar = first.registrarUnder(first.domainCa);
        assertThat(first.issued(first.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(first.domainCa.certificate());
    }

    @InEachEnvelope
    @DisplayName("first-claim: carrying the holder's CA, or certifying its key, does not make a rival the holder")
    void borrowedHolder(Format format) {
        Scene first = scene("first", format);
        first.issued(first.data());
        Scene rival = elsewhere(first);
        Cert holder = first.domainCa.certificate();
        Cert crossed = rival.certificate("Domain CA").ca().certify(holder.key(), rival.domainCa);
        rival.registrar = Forgeries.carrying(rival.registrar, holder, crossed, rival.domainCa.certificate());
        rival.refused(rival.data(), 403, "another domain claimed the device first");
    }

    @InEachEnvelope
    @DisplayName("first-claim: nothing above the CA that holds the claim is pinned")
    void pinStopsAtHolder(Format format) {
        Scene scene = scene("first", format);
        Credential issuing = caUnder(scene.domainCa, "Issuing CA");
        scene.registrar = scene.registrarUnder(issuing);
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(issuing.certificate());
        assertThat(scene.issued(scene.data()).get(Leaf.PINNED_DOMAIN_CERT)).contains(issuing.certificate());
    }

    @InEachEnvelope
    @DisplayName("first-claim: a request that is refused stakes no claim")
    void refusedClaim(Format format) {
        Scene early = scene("first", format);
        early.refused(unproven(early), 403, "a first claim needs the pledge's request");
        early.refused(early.data().with(Leaf.NONCE, Nonce.random()), 403, "(failed check: nonce)");
        Scene later = elsewhere(early);
        assertThat(later.issued(later.data()).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
    }

    @InEachEnvelope
    @DisplayName("first-claim: of domains that race for a device, exactly one wins")
    void race(Format format) {
        WebClient client = masa.client(Optional.empty());
        for (int round = 0; round < 4; round++) {
            Scene device = scene("first", format);
            List<Scene> rivals =
                    Stream.generate(() -> elsewhere(device)).limit(8).toList();
            List<HttpRequest.Builder> requests = rivals.stream()
                    .map(each -> masa.brski("requestvoucher", format, each.byRegistrar(each.data())))
                    .toList();
            List<CompletableFuture<WebClient.Reply>> replies =
                    requests.stream().map(client::send).toList();
            List<Integer> statuses =
                    replies.stream().map(each -> Threads.await(each).status()).toList();
            assertThat(statuses).containsOnly(200, 403).containsOnlyOnce(200);
            Scene winner = rivals.get(statuses.indexOf(200));
            assertThat(logOf(winner, winner.data()).events()).hasSize(1);
        }
    }

    @InEachEnvelope
    @DisplayName("allow-logged: the registrar's word alone earns a logged voucher, whatever it asserts")
    void logged(Format format) {
        Scene scene = scene("lax", format);
        VoucherData voucher = scene.issued(unproven(scene).with(Leaf.ASSERTION, Assertion.PROXIMITY));
        assertThat(voucher.get(Leaf.ASSERTION)).contains(Assertion.LOGGED);
        assertThat(voucher.get(Leaf.NONCE)).contains(scene.nonce);
        assertThat(voucher.get(Leaf.IDEVID_ISSUER)).isEqualTo(scene.data().get(Leaf.IDEVID_ISSUER));
    }

    @InEachEnvelope
    @DisplayName("allow-logged: still no voucher without a nonce")
    void loggedNonceless(Format format) {
        Scene scene = scene("lax", format);
        scene.refused(scene.nonceless(), 403, "a voucher without a nonce");
    }

    @InEachEnvelope
    @DisplayName("allow-logged: a pledge request that is present is still checked")
    void loggedStillChecks(Format format) {
        Scene scene = scene("lax", format);
        scene.device = Forgeries.withAnotherKey(scene.device);
        scene.refused(scene.data(), 403, "(failed check: pledge-signature)");
    }

    @InEachEnvelope
    @DisplayName("allow-logged: it reaches neither another product's devices nor those whose issuer is not named")
    void loggedStaysInItsProduct(Format format) {
        Scene other = scene(format);
        other.refused(unproven(other), 404, "(failed check: device)");
        Scene lax = scene("lax", format);
        lax.refused(unproven(lax).without(Leaf.IDEVID_ISSUER), 404, "(failed check: device)");
    }

    private static VoucherData unproven(Scene scene) {
        return scene.data().without(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST);
    }
}
