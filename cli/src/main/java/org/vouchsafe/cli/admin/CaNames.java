package org.vouchsafe.cli.admin;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.json.JsonMembers;

/** Describes the CA certificates in an API response. */
final class CaNames {
    private CaNames() {}

    /** A re-keyed CA keeps its name, so each is shown with the start of its key's fingerprint. */
    static String of(List<Item.Members> certificates) {
        return certificates.stream()
                .map(ca -> SafeText.quoted(JsonMembers.text(ca, "subject")) + " (key "
                        + JsonMembers.text(ca, "key-sha256").substring(0, 16) + ")")
                .collect(joining(", "));
    }
}
