package org.vouchsafe.server.sso;

import static java.util.stream.Collectors.toMap;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.settings.Fields;

/** Turns a person's claims into a name, a role and an owner. Whoever matches no rule has no rights. */
final class ClaimMapping {
    /** A person has one role: the first of these that they match, or else that of an owner. */
    private static final List<Role> STAFF = List.of(Role.ADMIN, Role.SALES, Role.AUDITOR);

    private final List<String> nameClaims;
    private final String roleClaim;
    private final Map<Role, List<String>> roles = new EnumMap<>(Role.class);
    private final Optional<String> ownerClaim;

    /** For each owner, the claim values that map to it. Without this table, the claim value is the owner's name. */
    private final Optional<Map<String, List<String>>> owners;

    ClaimMapping(Fields section, boolean hasOwners) {
        nameClaims = section.parsed("name-claim", ClaimMapping::notBlank)
                .map(List::of)
                .orElse(List.of("email", "preferred_username", "sub"));
        roleClaim = section.parsed("role-claim", ClaimMapping::notBlank, "groups");
        Fields listed = section.section("roles");
        for (Role role : hasOwners
                ? List.of(Role.ADMIN, Role.AUDITOR, Role.SALES, Role.OWNER)
                : List.of(Role.ADMIN, Role.AUDITOR)) {
            List<String> values = listed.list(Values.word(role), ClaimMapping::notBlank);
            if (listed.gives(Values.word(role))) {
                roles.put(role, values);
            }
        }
        ownerClaim = hasOwners ? section.parsed("owner-claim", ClaimMapping::notBlank) : Optional.empty();
        owners =
                hasOwners && section.gives("owners") ? Optional.of(table(section.section("owners"))) : Optional.empty();
        if (ownerClaim.isEmpty() && (owners.isPresent() || roles.containsKey(Role.OWNER))) {
            throw section.fault(
                    "owner-claim", "is missing. Set it to the claim that identifies which owner a person acts for");
        }
    }

    /** The claims that decide a person's rights. */
    List<String> deciding() {
        return Stream.concat(Stream.of(roleClaim), ownerClaim.stream())
                .distinct()
                .toList();
    }

    /** The person's display name at the provider. It is not necessarily unique. */
    String labelOf(Claims claims) {
        return nameClaims.stream()
                .flatMap(claim -> claims.values(claim).stream())
                .filter(label -> !label.isBlank())
                .findFirst()
                .orElseThrow(() -> new HttpError(
                        403,
                        "the identity provider did not send the claim " + SafeText.quoted(nameClaims.get(0))
                                + ", which is needed for your user name"));
    }

    /** Throws 403 unless the claims give a role. */
    Caller callerOf(String name, Claims claims) {
        for (Role role : STAFF) {
            if (hasRole(claims, role)) {
                return new Caller(name, role, Optional.empty());
            }
        }
        List<String> named =
                !roles.containsKey(Role.OWNER) || hasRole(claims, Role.OWNER) ? ownersOf(claims) : List.of();
        if (named.isEmpty()) {
            throw new HttpError(
                    403, "the account " + name + " has no role here. Ask the server's administrator for one");
        }
        if (named.size() > 1) {
            throw new HttpError(
                    403, "the claims of " + name + " match several owners, but a person can act for only one");
        }
        return new Caller(name, Role.OWNER, Optional.of(named.get(0)));
    }

    static String notBlank(String text) {
        if (text.isBlank()) {
            throw new MalformedException("is empty");
        }
        return text;
    }

    private boolean hasRole(Claims claims, Role role) {
        return !Collections.disjoint(roles.getOrDefault(role, List.of()), claims.vouchedFor(roleClaim));
    }

    private List<String> ownersOf(Claims claims) {
        List<String> values = ownerClaim.map(claims::vouchedFor).orElse(List.of());
        return owners.map(table -> table.keySet().stream()
                        .filter(owner -> !Collections.disjoint(table.get(owner), values))
                        .toList())
                .orElse(values);
    }

    private static Map<String, List<String>> table(Fields section) {
        return section.keys().stream()
                .collect(toMap(
                        owner -> section.about(owner, () -> Values.name(owner)),
                        owner -> section.list(owner, ClaimMapping::notBlank)));
    }
}
