package org.vouchsafe.crypto.envelope;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.SignatureAlgorithm;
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
        JWSHeader header = new JWSHeader.Builder(
                        JWSAlgorithm.parse(signer.key().algorithm().joseName()))
                .type(new JOSEObjectType(type))
                .x509CertChain(signer.chain().stream()
                        .map(each ->
                                new com.nimbusds.jose.util.Base64(each.der().base64()))
                        .toList())
                .build();
        String encodedHeader = Bytes.utf8(header.toString()).base64Url();
        String encodedPayload = payload.base64Url();
        Bytes signature = RawSignatures.sign(signer.key(), Bytes.utf8(encodedHeader + "." + encodedPayload));
        Item entry = Item.Members.NONE
                .with("protected", Item.of(encodedHeader))
                .with("signature", Item.of(signature.base64Url()));
        return Json.write(
                Item.Members.NONE.with("payload", Item.of(encodedPayload)).with("signatures", Item.array(entry)));
    }

    public static Envelope open(Bytes encoded) {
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
            JWSHeader header = header(decode(encodedHeader, "protected"));
            if (seals.isEmpty()) {
                type = Optional.ofNullable(header.getType()).map(JOSEObjectType::getType);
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

    private static JWSHeader header(Bytes json) {
        // Our reader goes first, for its limits and its refusal of duplicates.
        Item.Members members = Json.read(json).asMembers("the protected header");
        algorithm(members.require("alg").asText("alg"));
        if (members.get("crit").isPresent() || members.get("b64").isPresent()) {
            throw new MalformedException("the JWS header has crit or b64, and no extension is supported");
        }
        try {
            return JWSHeader.parse(json.text());
        } catch (ParseException | RuntimeException e) {
            throw new MalformedException("the JWS header has a parameter of the wrong type", e);
        }
    }

    private static SignatureAlgorithm algorithm(String name) {
        return SignatureAlgorithm.find(each -> each.joseName().equals(name))
                .orElseThrow(() -> new MalformedException(
                        "the JWS alg " + SafeText.quoted(name) + " is not an accepted signature algorithm"));
    }

    private static Seal seal(JWSHeader header, Bytes signed, Bytes signature) {
        SignatureAlgorithm algorithm = algorithm(header.getAlgorithm().getName());
        List<Cert> chain = Seal.parseCarried(
                Objects.requireNonNullElse(header.getX509CertChain(), List.of()),
                each -> Bytes.fromBase64(each.toString()));
        Optional<Bytes> thumbprint = Optional.ofNullable(header.getX509CertSHA256Thumbprint())
                .map(each -> decode(each.toString(), "x5t#S256"));
        // RFC 7515 section 4.1.6: the signer's certificate is the first.
        Predicate<Cert> named = each -> RawSignatures.fits(algorithm, each)
                && (chain.isEmpty() || each.equals(chain.get(0)))
                && (thumbprint.isEmpty() || thumbprint.get().equals(each.der().sha256()));
        return new Seal(algorithm, signed, RawSignatures.toDer(algorithm, signature), chain, named, Optional.empty());
    }

    private static Bytes decode(String base64Url, String member) {
        try {
            return Bytes.fromBase64(base64Url);
        } catch (MalformedException e) {
            throw e.within("the JWS " + member);
        }
    }
}
