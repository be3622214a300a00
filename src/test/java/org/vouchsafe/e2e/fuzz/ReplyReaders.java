package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.CA;
import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import java.net.URI;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.ECPublicKey;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.transparency.Checkpoint;
import org.vouchsafe.masa.transparency.LogAuditor;
import org.vouchsafe.masa.transparency.LogKey;
import org.vouchsafe.server.json.JsonListReader;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.sso.Attempt;
import org.vouchsafe.server.sso.OidcSettings;

/** What we read of other servers' replies: an identity provider's, a MASA's log proofs, and streamed lists. */
final class ReplyReaders {
    private static final Attempt ATTEMPT = new Attempt("secret", URI.create("https://masa.example/callback"));
    private static final OidcSettings SETTINGS =
            OidcSettings.read(Fields.of(Json.read(Bytes.utf8("""
                    {"issuer":"https://id.example","client-id":"masa","userinfo":"true","role-claim":"realm.roles",
                     "roles":{"admin":["staff"]},"owner-claim":"email"}""")).asMembers("oidc")), () -> "secret", true);
    private static final Bytes CLAIMS = Bytes.utf8("""
            {"iss":"https://id.example","sub":"1","aud":["masa"],"azp":"masa","iat":1,"exp":9999999999,"nonce":"%s",
             "email":"a@id.example","email_verified":true,"realm":{"roles":["staff",1]}}""".formatted(Hidden.callOn(ATTEMPT, "nonce")));
    private static final Map<String, Bytes> PROVIDER = Map.of(
            "openid-configuration",
            Bytes.utf8("""
                    {"issuer":"https://id.example","authorization_endpoint":"https://id.example/login?a=b",
                     "token_endpoint":"https://id.example/token","jwks_uri":"https://id.example/keys",
                     "userinfo_endpoint":"https://id.example/userinfo","subject_types_supported":["public"],
                     "token_endpoint_auth_methods_supported":["client_secret_post"],"scopes_supported":["openid"],
                     "id_token_signing_alg_values_supported":["ES256"],"mtls_endpoint_aliases":{}}"""),
            "keys",
            Bytes.utf8(new JWKSet(new ECKey.Builder(Curve.P_256, (ECPublicKey)
                                    CA.certificate().toJca().getPublicKey())
                            .build())
                    .toString()),
            "token",
            tokenReply(CLAIMS),
            "userinfo",
            CLAIMS);

    private static final SigningKey LOG_SIGNER = SigningKey.generate(KeyType.ED25519);
    private static final LogKey LOG_KEY = new LogKey("log", LOG_SIGNER.publicKey());

    private ReplyReaders() {}

    static List<Reader> all() {
        return List.of(
                provider("openid-configuration"),
                provider("keys"),
                provider("token"),
                provider("userinfo"),
                Reader.of("OIDC claims", claims -> signIn("token", tokenReply(claims)), CLAIMS),
                Reader.ofText(
                        "log proof",
                        ReplyReaders::proof,
                        "1 2\n{\"proof\":[\"" + Bytes.EMPTY.sha256().base64() + "\"]}"),
                Reader.ofText(
                        "checkpoint",
                        text -> LOG_KEY.open(signed(text)),
                        "log\n2\n" + Bytes.EMPTY.sha256().base64() + "\n"),
                Reader.of(
                        "streamed list",
                        ReplyReaders::list,
                        Bytes.utf8("{\"results\":[{\"a\":\"}\\\"\"},{\"b\":[1,{}]}]}")));
    }

    /** A sound provider, but for this reply. */
    private static Reader provider(String reply) {
        return Reader.of("OIDC " + reply, input -> signIn(reply, input), PROVIDER.get(reply));
    }

    private static void signIn(String replaced, Bytes reply) {
        Map<String, Bytes> replies = new HashMap<>(PROVIDER);
        replies.put(replaced, reply);
        Object provider = Hidden.call("server.sso.Provider", "new", SETTINGS, InstantSource.fixed(NOW));
        Hidden.set(Hidden.get(provider, "calls"), "web", CannedClient.serving(replies));
        Hidden.callOn(provider, "authorizationUrl", ATTEMPT, false);
        Object claims = Hidden.callOn(provider, "identify", ATTEMPT, Map.of("code", "1"));
        Object mapping = Hidden.callOn(SETTINGS, "mapping");
        Hidden.callOn(mapping, "callerOf", Hidden.callOn(mapping, "labelOf", claims), claims);
    }

    private static Bytes tokenReply(Bytes claims) {
        JWSObject token = new JWSObject(new JWSHeader(JWSAlgorithm.ES256), new Payload(claims.toArray()));
        try {
            token.sign(new ECDSASigner((ECPrivateKey) CA.key().toJca()));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return Bytes.utf8("""
                {"access_token":"a","token_type":"Bearer","expires_in":60,"scope":"openid","refresh_token":"r","id_token":"%s"}""".formatted(token.serialize()));
    }

    /** The first line has two sizes of a tree, and the rest is the reply with the proof. */
    private static void proof(String text) {
        String[] parts = (text + " \n").split("[ \n]", 3);
        Bytes leaf = Bytes.EMPTY.sha256();
        Checkpoint older = new Checkpoint("log", Values.number(parts[0], 0, Long.MAX_VALUE), leaf);
        Checkpoint newer = new Checkpoint(
                "log",
                Values.number(parts[1], 0, Long.MAX_VALUE),
                Bytes.fromHex("01").concat(leaf).concat(leaf).sha256());
        Bytes reply = Bytes.utf8(parts[2]);
        Object hashes = Hidden.call(
                "masa.transparency.LogAuditor", "proofIn", Json.read(reply).asMembers("the reply"));
        Hidden.call("masa.transparency.Merkle", "includes", newer, older.size(), leaf, hashes);
        WebClient web = CannedClient.serving(Map.of("checkpoint", Bytes.utf8(signed(newer)), "consistency", reply));
        new LogAuditor(web, URI.create("https://masa.example"), Optional.of(LOG_KEY))
                .audit(Optional.of(signed(older)), List.of());
    }

    private static String signed(Checkpoint checkpoint) {
        return signed((String) Hidden.callOn(checkpoint, "text"));
    }

    private static String signed(String text) {
        Bytes id = (Bytes) Hidden.callOn(LOG_KEY, "id");
        return text + "\n\u2014 log "
                + id.concat(LOG_SIGNER.sign(Bytes.utf8(text))).base64() + "\n";
    }

    /** How the reply is cut into pieces must not matter. */
    private static void list(Bytes input) {
        if (!inPieces(input, input.length()).equals(inPieces(input, 3))) {
            throw new AssertionError("the list depends on how it arrives");
        }
    }

    private static List<Item.Members> inPieces(Bytes input, int size) {
        List<Item.Members> members = new ArrayList<>();
        JsonListReader reader = new JsonListReader(members::add);
        byte[] bytes = input.toArray();
        for (int at = 0; at < bytes.length; at += size) {
            reader.write(bytes, at, Math.min(size, bytes.length - at));
        }
        reader.requireWhole();
        return members;
    }
}
