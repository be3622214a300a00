package org.vouchsafe.voucher.prm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

/** The examples of BRSKI-PRM appendix A. The hosts that their certificates name are never contacted. */
class PrmVectorsTest {
    @Test
    @DisplayName("BRSKI-PRM A.1, A.2: both requests verify, and so does the agent's data, with agent-sign-cert")
    void requests() {
        Artifact outer = vector("rvr.vjj");
        Artifact inner = Artifact.read(
                outer.data().get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST).orElseThrow());
        Cert agent = outer.data().get(Leaf.AGENT_SIGN_CERT).orElseThrow().get(0);
        assertThat(outer.seal().verify(List.of()).hasPurpose(KeyPurpose.CMC_RA)).isTrue();

        for (Artifact request : List.of(inner, vector("pvr.vjj"))) {
            AgentSignedData signed = AgentSignedData.read(
                    request.data().get(Leaf.AGENT_SIGNED_DATA).orElseThrow());

            assertThat(request.seal().verify(List.of()).subject().serialNumber())
                    .hasValue(outer.data().serialNumber());
            assertThatCode(() -> signed.verify(agent, outer.data().serialNumber()))
                    .doesNotThrowAnyException();
            assertThatThrownBy(() -> signed.verify(agent, "OTHER")).isInstanceOf(VerificationException.class);
        }
    }

    @Test
    @DisplayName("BRSKI-PRM A.4: both signatures of the countersigned voucher verify, the second under the pin")
    void countersigned() {
        Artifact voucher = vector("voucher-countersigned.vjj");
        List<Cert> signers = voucher.envelope().seals().stream()
                .map(seal -> seal.verify(List.of()))
                .toList();

        assertThat(signers).hasSize(2).startsWith(vector("voucher.vjj").seal().verify(List.of()));
        assertThat(signers.get(1)
                        .isSignedBy(voucher.data().get(Leaf.PINNED_DOMAIN_CERT).orElseThrow()))
                .isTrue();
    }

    private static Artifact vector(String name) {
        return Artifact.read(LocalFiles.read(Outside.vector("brski-prm/" + name), Artifact.MAX_BYTES));
    }
}
