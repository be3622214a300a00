package org.vouchsafe.masa.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.MockServer;

/** An OpenID provider that can be made to err. It holds its client to PKCE, to the redirect URI, and to one use of a code. */
final class MockProvider extends MockServer {
    static final String CLIENT = "masa";

    volatile ECKey key = newKey();
    volatile UnaryOperator<JsonBuilder> metadata = UnaryOperator.identity();
    volatile Function<JsonBuilder, String> signer = claims -> signed(claims, key);

    private final Map<String, Grant> grants = new ConcurrentHashMap<>();

    private record Grant(Item.Members request, JsonBuilder claims) {}

    MockProvider() {
        reset();
    }

    void reset() {
        forget();
        metadata = UnaryOperator.identity();
        signer = claims -> signed(claims, key);
        on(
                "openid-configuration",
                call -> json(metadata.apply(new JsonBuilder()
                        .put("issuer", url())
                        .put("authorization_endpoint", url() + "/authorize")
                        .put("token_endpoint", url() + "/token")
                        .put("userinfo_endpoint", url() + "/userinfo")
                        .put("jwks_uri", url() + "/keys")
                        .put("subject_types_supported", List.of("public")))));
        on("keys", call -> ok(new JWKSet(key).toString().getBytes(UTF_8), "application/json"));
        on("token", this::redeem);
    }

    /** What the browser brings back from this address, where it has signed in. The claims go over the usual ones. */
    String authorize(String address, JsonBuilder claims) {
        assertThat(address).startsWith(url() + "/authorize?");
        Item.Members request = Incoming.form(URI.create(address).getRawQuery());
        long now = Instant.now().getEpochSecond();
        JsonBuilder all = new JsonBuilder()
                .put("iss", url())
                .put("sub", Bytes.random(8).hex())
                .put("aud", CLIENT)
                .put("iat", now)
                .put("exp", now + 3600)
                .put("nonce", request.require("nonce"));
        claims.item().map().forEach((name, value) -> all.put(name.asText("a claim"), value));
        String code = Bytes.random(8).hex();
        grants.put(code, new Grant(request, all));
        return "callback?code=" + code + "&state=" + JsonMembers.text(request, "state");
    }

    static Reply json(JsonBuilder body) {
        return ok(Json.write(body.item()).toArray(), "application/json");
    }

    static ECKey newKey() {
        try {
            return new ECKeyGenerator(Curve.P_256).generate();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    static String signed(JsonBuilder claims, ECKey key) {
        try {
            return signed(claims, JWSAlgorithm.ES256, new ECDSASigner(key));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    static String signed(JsonBuilder claims, JWSAlgorithm algorithm, JWSSigner signer) {
        try {
            JWSObject token = new JWSObject(
                    new JWSHeader(algorithm),
                    new Payload(Json.write(claims.item()).text()));
            token.sign(signer);
            return token.serialize();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    private Reply redeem(Call call) {
        Item.Members form = Incoming.form(new String(call.body(), UTF_8));
        Grant grant = grants.remove(JsonMembers.text(form, "code"));
        String challenge =
                Bytes.utf8(JsonMembers.text(form, "code_verifier")).sha256().base64Url();
        if (grant == null
                || !JsonMembers.text(grant.request, "code_challenge").equals(challenge)
                || !JsonMembers.text(grant.request, "code_challenge_method").equals("S256")
                || !grant.request.require("redirect_uri").equals(form.require("redirect_uri"))) {
            return new Reply(
                    400, Map.of("Content-Type", "application/json"), "{\"error\": \"invalid_grant\"}".getBytes(UTF_8));
        }
        return json(new JsonBuilder()
                .put("token_type", "Bearer")
                .put("access_token", "access")
                .put("id_token", signer.apply(grant.claims)));
    }
}
