package org.vouchsafe.crypto.envelope;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.toSet;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** JWS (RFC 7515) in the General JSON Serialization, with the signer's chain in {@code x5c}. */
public final class Jws {
    private static final int MAX_SIGNATURES = 4;
    private static final Pattern COMPACT = Pattern.compile("\\s*+eyJ[\\w-]*+\\.[\\w-]*+\\.[\\w-]*+\\s*+");

    private Jws() {}

    public static Bytes sign(Bytes payload, String type, Credential signer) {
        return sign(payload, Item.Members.NONE.with("typ", Item.of(type)), signer.key(), signer.chain());
    }

    /**
     * Signs with additional parameters in the protected header, besides {@code alg} and {@code x5c}.
     *
     * @param chain the certificates for {@code x5c}; may be empty if the parameters identify the signer
     */
    public static Bytes sign(Bytes payload, Item.Members parameters, SigningKey key, List<Cert> chain) {
        String encodedPayload = payload.base64Url();
        return Json.write(Item.Members.NONE
                .with("payload", Item.of(encodedPayload))
                .with("signatures", Item.array(signature(encodedPayload, parameters, key, chain))));
    }

    /** Adds a signature. The payload and the earlier signatures stay as they are. */
    public static Bytes countersign(Bytes encoded, SigningKey key, List<Cert> chain) {
        Item.Members jws = Json.read(encoded).asMembers("a JWS");
        List<Item> signatures = new ArrayList<>(jws.require("signatures").asArray("signatures"));
        signatures.add(signature(jws.require("payload").asText("payload"), Item.Members.NONE, key, chain));
        return Json.write(jws.with("signatures", new Item.Array(signatures)));
    }

    /** The protected header of the first signature of a JWS that {@link #open} has accepted. */
    public static Item.Members header(Bytes encoded) {
        Item first = Json.read(encoded)
                .asMembers("a JWS")
                .require("signatures")
                .asArray("signatures")
                .get(0);
        return Json.read(decode(
                        first.asMembers("a signature").require("protected").asText("protected"), "protected"))
                .asMembers("the protected header");
    }

    public static Envelope open(Bytes encoded) {
        return open(encoded, List.of());
    }

    /**
     * Like {@link #open(Bytes)}, but also accepts a {@code crit} list of exactly these parameters. The caller must
     * process them from the {@link #header}.
     */
    public static Envelope open(Bytes encoded, List<String> critical) {
        if (isCompact(encoded)) {
            throw new MalformedException(
                    "this is the JWS compact serialization; the General JWS JSON Serialization is required");
        }
        Item.Members jws = Json.read(encoded).asMembers("a JWS");
        if (jws.get("signatures").isEmpty() && jws.get("signature").isPresent()) {
            throw new MalformedException(
                    "this is the flattened JWS serialization; the General JWS JSON Serialization is required");
        }
        String payload = jws.require("payload").asText("payload");
        List<Item> entries = jws.require("signatures").asArray("signatures");
        if (entries.isEmpty() || entries.size() > MAX_SIGNATURES) {
            throw new MalformedException("the JWS has " + entries.size() + " signatures, not 1 to " + MAX_SIGNATURES);
        }
        List<Seal> seals = new ArrayList<>();
        Optional<String> type = Optional.empty();
        for (Item entry : entries) {
            Item.Members members = entry.asMembers("a signature");
            String encodedHeader = members.require("protected").asText("protected");
            Item.Members header = Json.read(decode(encodedHeader, "protected")).asMembers("the protected header");
            refuseExtensions(
                    withoutCrit(header, critical),
                    members.get("header").orElse(Item.Members.NONE).asMembers("header"));
            if (seals.isEmpty()) {
                type = header.get("typ").map(typ -> typ.asText("typ"));
            }
            Bytes signature = decode(members.require("signature").asText("signature"), "signature");
            // RFC 7515 section 5.2: what is verified is the text as it was received.
            seals.add(seal(header, Bytes.utf8(encodedHeader + "." + payload), signature));
        }
        return new Envelope(decode(payload, "payload"), type, seals);
    }

    /** Whether these bytes are three base64url parts with dots between them. */
    public static boolean isCompact(Bytes encoded) {
        return encoded.length() > 0
                && encoded.at(0) != '{'
                && COMPACT.matcher(new String(encoded.toArray(), US_ASCII)).matches();
    }

    private static Item signature(String encodedPayload, Item.Members parameters, SigningKey key, List<Cert> chain) {
        JWSHeader.Builder header =
                new JWSHeader.Builder(JWSAlgorithm.parse(key.algorithm().joseName()));
        parameters.map().forEach((name, value) -> {
            switch (name.asText("a parameter")) {
                case "typ" -> header.type(new JOSEObjectType(value.asText("typ")));
                case "kid" -> header.keyID(value.asText("kid"));
                case "crit" ->
                    header.criticalParams(value.asArray("crit").stream()
                            .map(each -> each.asText("crit"))
                            .collect(toSet()));
                default -> header.customParam(name.asText("a parameter"), value.asText("a parameter's value"));
            }
        });
        header.x509CertChain(chain.stream()
                .map(each -> new com.nimbusds.jose.util.Base64(each.der().base64()))
                .toList());
        String encodedHeader = Bytes.utf8(header.build().toString()).base64Url();
        Bytes signature = RawSignatures.sign(key, Bytes.utf8(encodedHeader + "." + encodedPayload));
        return Item.Members.NONE
                .with("protected", Item.of(encodedHeader))
                .with("signature", Item.of(signature.base64Url()));
    }

    private static Item.Members withoutCrit(Item.Members header, List<String> understood) {
        if (understood.isEmpty()) {
            return header;
        }
        Map<Item, Item> rest = new LinkedHashMap<>(header.map());
        rest.remove(
                Item.of("crit"),
                new Item.Array(understood.stream().map(Item::of).toList()));
        return new Item.Members(rest);
    }

    /**
     * The unprotected header is not used here, but it must not be able to change how another implementation interprets
     * the message.
     */
    private static void refuseExtensions(Item.Members signed, Item.Members unprotected) {
        if (Stream.of(signed, unprotected)
                .anyMatch(
                        header -> header.get("crit").or(() -> header.get("b64")).isPresent())) {
            throw new MalformedException("the JWS header has crit or b64, and no extension is supported");
        }
        if (!Collections.disjoint(signed.map().keySet(), unprotected.map().keySet())) {
            throw new MalformedException("the JWS has a parameter in both headers");
        }
    }

    private static SignatureAlgorithm algorithm(String name) {
        return SignatureAlgorithm.find(each -> each.joseName().equals(name))
                .orElseThrow(() -> new MalformedException(
                        "the JWS alg " + SafeText.quoted(name) + " is not an accepted signature algorithm"));
    }

    /** Nimbus does not read the header: its limit of 20,000 characters is less than a long chain needs. */
    private static Seal seal(Item.Members header, Bytes signed, Bytes signature) {
        SignatureAlgorithm algorithm = algorithm(header.require("alg").asText("alg"));
        List<Cert> chain = Seal.parseCarried(
                header.get("x5c").map(x5c -> x5c.asArray("x5c")).orElse(List.of()),
                each -> Bytes.fromBase64(each.asText("an entry of x5c")));
        Optional<Bytes> thumbprint = header.get("x5t#S256").map(each -> decode(each.asText("x5t#S256"), "x5t#S256"));
        // RFC 7515 section 4.1.6: the signer's certificate is the first.
        Predicate<Cert> named = each -> RawSignatures.fits(algorithm, each)
                && (chain.isEmpty() || each.equals(chain.get(0)))
                && (thumbprint.isEmpty() || thumbprint.get().equals(each.der().sha256()));
        return new Seal(
                algorithm,
                signed,
                RawSignatures.toDer(algorithm, signature),
                chain,
                named,
                each -> chain.contains(each)
                        || thumbprint.equals(Optional.of(each.der().sha256())),
                Optional.empty());
    }

    private static Bytes decode(String base64Url, String member) {
        try {
            return Bytes.fromBase64(base64Url);
        } catch (MalformedException e) {
            throw e.within("the JWS " + member);
        }
    }
}
