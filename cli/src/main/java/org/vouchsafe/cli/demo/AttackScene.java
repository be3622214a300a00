package org.vouchsafe.cli.demo;

import static java.util.Objects.requireNonNull;

import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.pledge.Observer;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A stranger gets hold of a pledge's signed request, and asks the MASA for the device. */
final class AttackScene {
    private AttackScene() {}

    static void play(Stage stage) {
        stage.scene("An attack: a stranger replays a pledge's request as its own");

        Map<String, Bytes> overheard = new HashMap<>();
        Pledge victim = stage.device()
                .observer(new Observer() {
                    @Override
                    public void step(String sentence) {
                        // The earlier scenes have already printed these steps.
                    }

                    @Override
                    public void artifact(String fileName, Bytes content) {
                        overheard.put(fileName, content);
                    }
                })
                .build();
        victim.onboard(stage.testbed().registrarUrl());
        Bytes prior = requireNonNull(overheard.get("pledge-request.vcj"));
        Nonce nonce = Artifact.read(prior).data().get(Leaf.NONCE).orElseThrow();
        stage.say("pledge", "onboards at the customer's registrar, and its signed request leaks");

        Credential stranger =
                new CertBuilder(Name.of("Stranger"), Instant.now()).registrar().selfSigned(KeyType.P256);
        Bytes request = Signer.registrar(stranger, List.of())
                .sign(
                        VoucherData.request(victim.serialNumber())
                                .with(Leaf.NONCE, nonce)
                                .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, prior),
                        Format.CMS);
        stage.say("stranger", "wraps it in a validly signed registrar request, and sends that to the MASA");
        WebClient web = new WebClient(
                () -> Tls.trusting(stage.testbed().masaAnchors(), Optional.of(stranger)),
                Duration.ofSeconds(30),
                Artifact.MAX_BYTES);
        WebClient.Reply reply = Threads.await(web.send(HttpRequest.newBuilder(
                        MasaUri.parse(stage.testbed().masaUrl().toString()).endpoint("requestvoucher"))
                .header("Content-Type", Format.CMS.mediaType())
                .POST(HttpRequest.BodyPublishers.ofByteArray(request.toArray()))));
        if (reply.status() != 403) {
            throw new IllegalStateException("the MASA answered the attack with " + reply.status() + ", not 403");
        }
        stage.say("MASA", "refused with 403: " + reply.excerpt());
    }
}
