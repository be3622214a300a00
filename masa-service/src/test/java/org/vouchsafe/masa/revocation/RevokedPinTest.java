package org.vouchsafe.masa.revocation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

@DisplayName("A renewal")
class RevokedPinTest extends BackOffice {
    @ParameterizedTest
    @CsvSource({"top-ca, false", "top-ca, true", "public-key, false", "public-key, true"})
    @DisplayName("does not pin a certificate or a key again once it, or a CA above it, is revoked")
    void ordered(String pin, boolean revokeTheCa) throws IOException {
        Scene scene = scene(unique("SN"), product("nonceless", json("pin", pin)).ca());
        try (Publisher ofRoot = new Publisher(scene.domainCa, clock)) {
            Credential issuing = ofRoot.namedIn(scene.certificate("Issuing").ca(), Publisher.Way.CRL)
                    .issuedBy(scene.domainCa, KeyType.P256);
            try (Publisher ofIssuing = new Publisher(issuing, clock)) {
                Credential registrar = ofIssuing
                        .namedIn(scene.certificate("Registrar").registrar(), Publisher.Way.CRL)
                        .issuedBy(issuing, KeyType.P256);
                String owner = sell(scene);
                voucher(order(owner, scene.serial, "pin", pem(registrar) + pem(issuing)));
                voucher(place(admin.at("renewals"), owner, scene.serial));
                (revokeTheCa ? ofRoot : ofIssuing).revoke(revokeTheCa ? issuing : registrar);
                clock.advance(Duration.ofMinutes(10));
                assertThat(error(place(admin.at("renewals"), owner, scene.serial)))
                        .contains("has been revoked");
            }
        }
    }

    @Test
    @DisplayName("does not pin a revoked certificate again for a registrar that has a new one for the same key")
    void requested() throws IOException {
        Scene scene = scene();
        try (Publisher publisher = new Publisher(scene.domainCa, clock)) {
            Credential old = publisher
                    .namedIn(scene.certificate("Registrar").registrar(), Publisher.Way.CRL)
                    .issuedBy(scene.domainCa, KeyType.P256);
            Artifact voucher = voucher(order(sell(scene), scene.serial, "pin", pem(old)));
            publisher.revoke(old);
            clock.advance(Duration.ofMinutes(10));
            scene.registrar = scene.certificate("Registrar").registrar().issuedBy(scene.domainCa, old.key());
            scene.refused(
                    scene.nonceless().with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, voucher.encoded()),
                    403,
                    "has been revoked");
        }
    }
}
