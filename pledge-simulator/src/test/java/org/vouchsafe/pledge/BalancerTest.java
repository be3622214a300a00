package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Leaf;

/** Each new connection may reach another node, with a certificate of its own. */
class BalancerTest extends WithMockRegistrar {
    private final Credential otherNode =
            Certificates.issue(Certificates.named("Node B").registrar(), ca);

    @ParameterizedTest
    @ValueSource(strings = {"is now trusted", "enrolled:"})
    void anotherRegistrarOfTheDomainMayTakeOver(String moment) {
        List<String> told = new ArrayList<>();
        onboard(pledge().observer(swapAt(moment, otherNode, told)));
        assertThat(told)
                .anyMatch(step -> step.contains("a different server is now responding") && step.contains("Node B"));
        assertThat(server.calls("enrollstatus")).hasSize(1);
    }

    @Test
    void aPinOfOneNodeAdmitsAnotherOnlyOnceTheCasHaveSupersededIt() {
        vouchers(data -> data.with(Leaf.PINNED_DOMAIN_CERT, registrar.certificate()));
        assertFails(pledge().observer(swapAt("is now trusted", otherNode, new ArrayList<>())), "certificates changed");
        assertThat(server.calls("cacerts")).isEmpty();

        server.replaceWith(registrar);
        onboard(pledge().observer(swapAt("enrolled:", otherNode, new ArrayList<>())));
        assertThat(server.calls("enrollstatus")).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"is now trusted", "enrolled:"})
    void aDeviceOfTheDomainMayNotTakeOver(String moment) {
        Credential device = Certificates.issue(Certificates.named("Device").purposes(KeyPurpose.CLIENT_AUTH), ca);
        assertFails(pledge().observer(swapAt(moment, device, new ArrayList<>())), "certificates changed", "registrar");
        assertThat(server.calls("enrollstatus")).isEmpty();
    }

    @Test
    void aDeferredRequestIsMadeAnewForTheNodeThatAnswersTheRetry() {
        server.once("requestvoucher", call -> MockServer.withHeader(202, "Connection", "close"));
        onboard(pledge().patience(Duration.ofMinutes(1))
                .observer(swapAt("asking again", otherNode, new ArrayList<>())));
        assertThat(server.calls("requestvoucher"))
                .extracting(call -> requestIn(call)
                        .data()
                        .get(Leaf.PROXIMITY_REGISTRAR_CERT)
                        .orElseThrow())
                .containsExactly(registrar.certificate(), otherNode.certificate());
    }

    private Observer swapAt(String moment, Credential next, List<String> told) {
        server.on("voucher_status", call -> MockServer.withHeader(200, "Connection", "close"));
        return sentence -> {
            told.add(sentence);
            if (sentence.contains(moment)) {
                server.replaceWith(next);
            }
        };
    }
}
