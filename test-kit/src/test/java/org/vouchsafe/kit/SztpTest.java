package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.pledge.BootstrapSource;
import org.vouchsafe.pledge.Bootstrapped;
import org.vouchsafe.pledge.Membership;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.pledge.SztpDevice;

/** A real MASA, registrar and simulated router together, and the kit's faulty bootstrap servers. */
@ExtendWith(VouchsafeExtension.class)
class SztpTest {
    private static final Bytes VLAN = Bytes.utf8("""
            <interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces" xmlns:t="urn:ietf:params:xml:ns:yang:iana-if-type">
              <interface><name>eth0</name><type>t:ethernetCsmacd</type></interface>
              <interface><name>eth0.10</name><type>t:l2vlan</type>
                <parent-interface xmlns="urn:ietf:params:xml:ns:yang:ietf-if-extensions">eth0</parent-interface>
              </interface>
            </interfaces>
            """);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStagedRouterGetsItsConfigurationAndAnLdevid(boolean xmlAndNonce, Testbed testbed) {
        Pledge pledge = testbed.pledge().build();
        testbed.stage(pledge.idevid().certificate(), VLAN);
        SztpDevice device = (xmlAndNonce ? pledge.sztp().xml().withNonce() : pledge.sztp()).build();

        Bootstrapped done = device.bootstrap(BootstrapSource.server(testbed.registrarUrl()));

        assertThat(device.router().isUp("eth0.10")).isTrue();
        assertThat(done.domainCas()).containsExactly(testbed.domainCa());
        Membership member = new Membership(done.ldevid().orElseThrow(), done.domainCas());
        assertThat(pledge.reenroll(testbed.registrarUrl(), member, next -> {})
                        .ldevid()
                        .certificate()
                        .isSignedBy(testbed.domainCa()))
                .as("it renews by EST")
                .isTrue();
    }

    @Test
    void theControlIsTrusted(Testbed testbed) {
        FaultyBootstrapServer server = testbed.faultyBootstrapServer(SztpDefect.NONE);

        assertThatThrownBy(() -> testbed.pledge()
                        .build()
                        .sztp()
                        .withNonce()
                        .build()
                        .bootstrap(BootstrapSource.server(server.url())))
                .hasMessageContaining("boot-image-error");
        assertThat(server.wasTrusted()).isTrue();
    }

    @ParameterizedTest
    @EnumSource(value = SztpDefect.class, names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void eachDefectIsRefusedForItsOwnCause(SztpDefect defect, Testbed testbed) {
        String cause = switch (defect) {
            case NONE, UNSIGNED, ANCHOR_IN_UNSIGNED_REDIRECT -> "it is not signed";
            case NO_VOUCHER -> "no ownership voucher";
            case WRONG_SERIAL -> "the voucher is for the device";
            case WRONG_IDEVID_ISSUER -> "idevid-issuer";
            case WRONG_NONCE -> "nonce does not match";
            case WRONG_VOUCHER_SIGNER -> "the voucher is not accepted: .*does not chain to a trusted CA";
            case FORGED_VOUCHER -> "the voucher is not accepted: .*does not verify";
            case EXPIRED_VOUCHER -> "the voucher is not accepted: the voucher expired";
            case FUTURE_VOUCHER -> "in the future";
            case WRONG_PIN -> "the owner certificate is not accepted: .*does not chain to a trusted CA";
            case FORGED_DATA -> "the data's signature is not accepted";
            case EXPIRED_OWNER -> "the owner certificate is not accepted: .*expired";
            case OWNER_MAY_NOT_SIGN -> "digitalSignature";
            case REVOKED_OWNER -> "has been revoked";
            case NO_CRL -> "no current CRL";
        };
        try (FaultyBootstrapServer server = testbed.faultyBootstrapServer(defect)) {
            SztpDevice device = testbed.pledge().build().sztp().build();

            assertThatThrownBy(() -> device.bootstrap(BootstrapSource.server(server.url())))
                    .hasMessageFindingMatch(cause);
            assertThat(server.repliesSent()).isOne();
            assertThat(server.wasTrusted()).isFalse();
        }
    }
}
