package org.vouchsafe.notices;

import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/**
 * Something that a package ships.
 *
 * @param purl its package URL, by which vulnerability scanners know it
 * @param texts the licences and notices that it carries, by where they are
 */
record Component(
        String purl,
        Optional<String> group,
        String name,
        String version,
        List<Licence> licences,
        Optional<ShippedFile> file,
        SortedMap<String, String> texts) {

    record Licence(String name, Optional<String> url) {}

    /** The path is from the top of the archive. */
    record ShippedFile(String path, String sha256) {}

    String title() {
        return group.map(each -> each + ":").orElse("") + name + " " + version;
    }
}
