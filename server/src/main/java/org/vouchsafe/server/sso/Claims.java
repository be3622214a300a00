package org.vouchsafe.server.sso;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** The claims that an identity provider has made about a person. */
record Claims(Item.Members members) {
    private static final String EMAIL = "email";
    private static final String VERIFIED = "email_verified";

    static Claims read(String json) {
        return new Claims(Json.read(Bytes.utf8(json)).asMembers("the claims"));
    }

    String json() {
        return Json.write(members).text();
    }

    String issuer() {
        return JsonMembers.text(members, "iss");
    }

    String subject() {
        return JsonMembers.text(members, "sub");
    }

    /**
     * A claim's values. Dots in the name select nested objects, unless a claim has exactly that name. An email address
     * that is marked as unverified is left out.
     */
    List<String> values(String claim) {
        if (claim.equals(EMAIL) && values(VERIFIED).contains("false")) {
            return List.of();
        }
        return find(members, claim).stream()
                .flatMap(item -> item instanceof Item.Array list ? list.items().stream() : Stream.of(item))
                .flatMap(item -> textOf(item).stream())
                .distinct()
                .toList();
    }

    /**
     * The values that may be used to grant rights. Anyone can enter an email address, so it counts only if it is
     * verified.
     */
    List<String> vouchedFor(String claim) {
        return claim.equals(EMAIL) && !values(VERIFIED).equals(List.of("true")) ? List.of() : values(claim);
    }

    /** Keeps only these claims, plus the issuer, subject, audience and {@code email_verified}. */
    Claims only(List<String> claims) {
        JsonBuilder kept = new JsonBuilder();
        claims.forEach(claim -> kept.put(claim, vouchedFor(claim)));
        Stream.of("iss", "sub", "aud", VERIFIED)
                .forEach(claim -> members.get(claim).ifPresent(value -> kept.put(claim, value)));
        return new Claims(kept.item());
    }

    /** Merges in the other claims. Where both have a claim, this one takes precedence. */
    Claims addedTo(Claims other) {
        Map<Item, Item> both = new LinkedHashMap<>(other.members.map());
        both.putAll(members.map());
        // email_verified from one source says nothing about the email address from the other.
        both.remove(Item.of(VERIFIED));
        (members.get(EMAIL).isPresent() ? members : other.members)
                .get(VERIFIED)
                .ifPresent(value -> both.put(Item.of(VERIFIED), value));
        return new Claims(new Item.Members(both));
    }

    private static Optional<Item> find(Item.Members object, String name) {
        Optional<Item> found = object.get(name);
        for (int dot = name.indexOf('.'); found.isEmpty() && dot >= 0; dot = name.indexOf('.', dot + 1)) {
            if (object.get(name.substring(0, dot)).orElse(null) instanceof Item.Members inner) {
                found = find(inner, name.substring(dot + 1));
            }
        }
        return found;
    }

    private static Optional<String> textOf(Item item) {
        if (item instanceof Item.Text text) {
            return Optional.of(text.value()).filter(value -> !value.isEmpty());
        }
        return item instanceof Item.Int || item instanceof Item.Bool
                ? Optional.of(Json.write(item).text())
                : Optional.empty();
    }
}
