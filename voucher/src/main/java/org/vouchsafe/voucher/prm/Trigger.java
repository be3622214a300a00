package org.vouchsafe.voucher.prm;

import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.voucher.Leaf;

/** The message that an agent sends to a pledge to get a voucher request from it (BRSKI-PRM section 7.1.1). */
public record Trigger(Cert registrar, Bytes agentSignedData) {
    /** The trigger that gets an enrollment request from a pledge (BRSKI-PRM section 7.2.1). */
    public static final Item.Members ENROLLMENT = Item.Members.NONE.with("enroll-type", Item.of("enroll-generic-cert"));

    private static final String REGISTRAR = Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT.name();
    private static final String DATA = Leaf.AGENT_SIGNED_DATA.name();

    public static Trigger decode(Bytes json) {
        Item.Members trigger = Json.read(json).asMembers("the trigger");
        // One implementation has another name for the certificate.
        Item registrar = trigger.get("agent-signed-proximity-cert")
                .filter(alias -> trigger.get(REGISTRAR).isEmpty())
                .orElseGet(() -> trigger.require(REGISTRAR));
        return new Trigger(
                Cert.parse(Bytes.fromBase64(registrar.asText(REGISTRAR))),
                Bytes.fromBase64(trigger.require(DATA).asText(DATA)));
    }

    public Bytes encode() {
        return Json.write(
                Item.Members.NONE.with(REGISTRAR, Item.of(registrar.der())).with(DATA, Item.of(agentSignedData)));
    }
}
