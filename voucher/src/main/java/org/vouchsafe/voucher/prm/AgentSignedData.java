package org.vouchsafe.voucher.prm;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.crypto.envelope.Seal;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Leaf;

/**
 * A registrar-agent's signed statement that it was near a pledge (BRSKI-PRM section 7.1.1.1), parsed but not verified.
 */
public final class AgentSignedData {
    /** The draft's examples wrap the fields in an object with this name. */
    private static final String WRAPPER = "ietf-voucher-request-prm:agent-signed-data";

    private final Seal seal;
    private final Bytes keyId;
    private final String serialNumber;
    private final DateTime createdOn;

    private AgentSignedData(Bytes encoded) {
        Signed signed = Signed.read(encoded);
        Item.Members members = signed.payload()
                .get(WRAPPER)
                .map(inner -> inner.asMembers(WRAPPER))
                .orElse(signed.payload());
        seal = signed.seal();
        keyId = Bytes.fromBase64(Jws.header(encoded).require("kid").asText("kid"));
        serialNumber = members.require("serial-number").asText("serial-number");
        createdOn = DateTime.parse(members.require("created-on").asText("created-on"));
    }

    public static AgentSignedData read(Bytes encoded) {
        try {
            return new AgentSignedData(encoded);
        } catch (MalformedException e) {
            throw e.within(Leaf.AGENT_SIGNED_DATA.name());
        }
    }

    public static Bytes sign(String serialNumber, Instant now, Credential agent) {
        Bytes keyId = agent.certificate()
                .subjectKeyId()
                .orElseThrow(() -> new MalformedException("the agent's certificate has no subject key identifier"));
        Item.Members payload = Item.Members.NONE
                .with("created-on", Item.of(DateTime.of(now).toString()))
                .with("serial-number", Item.of(serialNumber));
        return Jws.sign(
                Json.write(payload), Item.Members.NONE.with("kid", Item.of(keyId.base64())), agent.key(), List.of());
    }

    /** The key identifier of the agent that the data claims to be from. */
    public Bytes keyId() {
        return keyId;
    }

    public DateTime createdOn() {
        return createdOn;
    }

    /** Throws a {@link VerificationException} unless this agent signed it, for this device. */
    public void verify(Cert agent, String deviceSerial) {
        if (!agent.subjectKeyId().equals(Optional.of(keyId))) {
            throw new VerificationException(
                    "the kid of agent-signed-data is not the subject key identifier of " + agent);
        } else if (!seal.verify(List.of(agent), agent::equals).key().equals(agent.key())) {
            throw new VerificationException("agent-signed-data is not signed by " + agent);
        } else if (!serialNumber.equals(deviceSerial)) {
            throw new VerificationException("agent-signed-data is for " + SafeText.quoted(serialNumber) + ", not for "
                    + SafeText.quoted(deviceSerial));
        }
    }
}
