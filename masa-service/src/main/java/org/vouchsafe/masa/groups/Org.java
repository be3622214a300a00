package org.vouchsafe.masa.groups;

import java.util.Optional;

/** How OVGS names an owner. An org's id is that of its root group too. */
public final class Org {
    /** In a delegation, every other owner. */
    static final String ANY = "*";

    private static final String PREFIX = "org-";

    private Org() {}

    public static String idOf(String owner) {
        return owner.equals(ANY) ? ANY : PREFIX + owner;
    }

    /** Empty if it is not of that form. The owner need not exist. */
    static Optional<String> ownerOf(String id) {
        return id.startsWith(PREFIX) && !id.equals(PREFIX + ANY)
                ? Optional.of(id.substring(PREFIX.length()))
                : Optional.empty();
    }
}
