package org.vouchsafe.cli.demo;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.masa.keys.NewRoot;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.MasaUri;

/** A new product gets an ML-DSA root CA, using the same MASA and registrar as the classical product. */
final class PostQuantumScene {
    private PostQuantumScene() {}

    static void play(Stage stage) {
        stage.scene("Onboarding with a post-quantum voucher");
        Testbed testbed = stage.testbed();
        String product = "meters-" + Bytes.random(2).hex();
        // The registrar trusts the manufacturer's CA, and therefore also this subordinate CA.
        Factory factory = new Factory(
                new CertBuilder(Name.of("Example Meters IDevID CA"), Instant.now())
                        .ca()
                        .issuedBy(testbed.factory().ca(), KeyType.P256),
                InstantSource.system());
        stage.masa()
                .at("products", product, "idevid-cas")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("idevid-cas", factory.ca().certificate().pem()));
        Cert root = NewRoot.putInForce(
                        stage.masa(), testbed.masaFolder(), product, KeyType.ML_DSA_65, false, Instant.now())
                .certificate();
        stage.say(
                "MASA",
                "gave the product " + product + " its own root CA, with an " + root.key() + ", for its firmware");
        Optional<MasaUri> masa = Optional.of(MasaUri.parse(testbed.masaUrl().toString()));
        Pledge meter = Pledge.builder(factory.mint(product + "-1", KeyType.P256, masa), List.of(root))
                .observer(sentence -> stage.say("pledge", sentence))
                .build();
        describe(
                stage,
                "its voucher",
                meter.onboard(testbed.registrarUrl()).imprint().voucher());
        stage.conclude(meter);
        constrained(stage, product, factory.mint(product + "-2", KeyType.P256, masa));
        describe(
                stage,
                "the voucher of a classical device, from the same MASA,",
                testbed.pledge()
                        .build()
                        .onboard(testbed.registrarUrl())
                        .imprint()
                        .voucher());
    }

    private static void constrained(Stage stage, String product, Credential idevid) {
        stage.masa()
                .at("products", product)
                .send(
                        "PATCH",
                        new JsonBuilder().put("pledge-knows-signer", true).put("pin", "public-key-sha256"));
        List<Cert> signer = KeyFiles.certificates(Bytes.utf8(JsonMembers.text(
                stage.masa()
                        .at("products", product)
                        .get()
                        .require("signing-certificate")
                        .asMembers("a certificate"),
                "pem")));
        Pledge small = Pledge.builder(idevid, signer)
                .withoutClock()
                .naming(Pledge.Naming.PUBLIC_KEY_SHA256)
                .build();
        describe(
                stage,
                "over CoAP, the voucher of a meter that has the signing certificate built in",
                small.onboard(stage.testbed().coapsUrl()).imprint().voucher());
    }

    private static void describe(Stage stage, String whose, Artifact voucher) {
        stage.say(
                "pledge",
                whose + " is " + voucher.format().name() + " with "
                        + voucher.seal().algorithm() + ", and has "
                        + voucher.encoded().length() + " bytes");
    }
}
