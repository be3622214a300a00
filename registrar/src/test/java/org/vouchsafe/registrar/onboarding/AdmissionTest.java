package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Format;

/** RFC 8995 section 5.3: which pledges a domain wants. No policy is set, so the default holds. */
class AdmissionTest extends WithRegistrar {
    @Override
    protected String settings() {
        return "";
    }

    @Test
    void aPledgeGets202AndNoMasaIsAskedUntilTheOperatorApproves() {
        Device device = device();

        WebClient.Reply reply = device.ask();
        assertReply(reply, 202, "approval");
        assertThat(reply.headers().firstValue("Retry-After")).isPresent();
        assertThat(site.state(device)).isEqualTo("awaiting-approval");
        assertThat(acme.server.calls()).isEmpty();

        site.rule("approve", device);
        assertThat(site.state(device)).isEqualTo("approved");
        device.onboard(Format.CMS);
        assertThat(site.state(device)).isEqualTo("onboarded");
    }

    @Test
    void aWaitingPledgeCannotTalkItsWayToAnLdevid() {
        Device device = device();
        device.ask();
        device.client().report("voucher_status", Device.SUCCESS);
        device.client().report("enrollstatus", Device.FAILURE);

        assertThat(device.enroll().status()).isEqualTo(403);
        assertThat(site.state(device)).isEqualTo("awaiting-approval");
    }

    @Test
    void aPledgeMayBeApprovedBeforeItCallsAndThatMayBeTakenBack() {
        Device wanted = device();
        Device unwanted = device();
        Stream.of(wanted, unwanted).forEach(each -> ruleBySerial("approve", each, new JsonBuilder()));
        ruleBySerial("deny", unwanted, new JsonBuilder());

        assertThat(wanted.ask().status()).isEqualTo(200);
        assertReply(unwanted.ask(), 403, "denied");
    }

    @Test
    void denialRevokesTheLdevidAndOutlastsListingAndRevocationButNotApproval() {
        Device device = approved();
        Credential ldevid = device.imprint().ldevid();

        site.rule("deny", device);
        site.rule("revoke", device);
        site.list(device.serial(), Optional.empty());

        assertReply(device.ask(), 403, "denied");
        assertReply(device.enroll(), 403, "denied");
        assertThat(reenroll(ldevid).status()).isEqualTo(403);
        assertThat(site.state(device)).isEqualTo("denied");
        site.rule("approve", device);
        assertThat(device.ask().status()).isEqualTo(200);
        assertThat(site.crl().lists(ldevid.certificate())).isTrue();
    }

    @Test
    void revocationPutsEveryLdevidOfThePledgeOnTheCrlAndWithdrawsItsApproval() {
        Device device = approved();
        Credential ldevid = device.imprint().ldevid();
        Cert renewed = Certificates.in(reenroll(ldevid)).get(0);
        Cert bystander = approved().imprint().ldevid().certificate();

        site.rule("revoke", device);

        Crl crl = site.crl();
        assertThat(crl.isSignedBy(site.anchor())).isTrue();
        assertThat(Stream.of(ldevid.certificate(), renewed, bystander).map(crl::lists))
                .containsExactly(true, true, false);
        assertThat(reenroll(ldevid).status()).isEqualTo(403);
        assertThat(device.enroll().status()).isEqualTo(403);
        assertThat(device.ask().status()).isEqualTo(202);
    }

    @ParameterizedTest
    @CsvSource({"deny,403", "revoke,202"})
    void whatTheOperatorSaysWhileTheMasaThinksHolds(String action, int status) {
        Device device = approved();
        acme.server.on("requestvoucher", call -> {
            site.rule(action, device);
            return acme.vouch(call);
        });

        assertThat(device.ask().status()).isEqualTo(status);
        device.client().report("voucher_status", Device.SUCCESS);
        assertThat(device.enroll().status()).isEqualTo(403);
    }

    @Test
    void twinsOfTwoManufacturersAreApprovedServedAndNamedApart() {
        Device one = device();
        Device twin = device(globex.mint(one.serial()));
        one.ask();
        twin.ask();

        assertThatThrownBy(() -> ruleBySerial("approve", one, new JsonBuilder()))
                .hasMessageContaining("Specify the manufacturer or the issuer");
        ruleBySerial("approve", one, new JsonBuilder().put("manufacturer", "acme"));
        Cert first = one.imprint().ldevid().certificate();
        assertThat(twin.ask().status()).isEqualTo(202);
        assertThat(twin.enroll().status()).isEqualTo(403);
        assertThat(globex.server.calls()).isEmpty();

        site.rule("approve", twin);
        assertThat(twin.imprint().ldevid().certificate().subject()).isNotEqualTo(first.subject());
        assertThat(globex.server.calls("requestvoucher")).hasSize(1);
        site.rule("revoke", twin);
        assertThat(site.crl().lists(first)).isFalse();
    }

    @Test
    void unlistingOneManufacturersSerialNumberLeavesItsTwinListed() {
        Device one = device();
        Stream.of("acme", "globex").forEach(name -> site.list(one.serial(), Optional.of(name)));

        ruleBySerial("deny", one, new JsonBuilder().put("manufacturer", "globex"));

        assertThat(one.ask().status()).isEqualTo(200);
        assertReply(device(globex.mint(one.serial())).ask(), 403, "denied");
    }

    private Device approved() {
        Device device = device();
        device.ask();
        site.rule("approve", device);
        return device;
    }

    private void ruleBySerial(String action, Device device, JsonBuilder which) {
        site.api().at("pledges", device.serial(), action).send("POST", which);
    }
}
