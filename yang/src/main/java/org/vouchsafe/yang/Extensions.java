package org.vouchsafe.yang;

import java.util.Map;
import java.util.Set;

/** The extensions whose meaning is known here, as {@link Statement#keyword}s. */
final class Extensions {
    static final String STRUCTURE = "ietf-yang-structure-ext:structure";
    static final String AUGMENT_STRUCTURE = "ietf-yang-structure-ext:augment-structure";
    static final String YANG_DATA = "ietf-restconf:yang-data";

    static final String LABEL = "ietf-yang-revisions:label";
    static final String SCHEME = "ietf-yang-revisions:revision-label-scheme";
    static final String BREAKING = "ietf-yang-revisions:non-backwards-compatible";
    static final String RECOMMENDED_MIN = "ietf-yang-revisions:recommended-min";
    /** What later drafts have in place of a label and its scheme. */
    static final String VERSION = "ietf-yang-semver:version";

    static final String RENAMED_FROM = "ietf-yang-rev-annotations:renamed-from";
    static final String NBC_CHANGE_AT = "ietf-yang-rev-annotations:nbc-change-at";

    /** The annotations that grade a change, and the grade that each gives. */
    static final Map<String, Grade> MARKS = Map.ofEntries(
            Map.entry(NBC_CHANGE_AT, Grade.NON_BACKWARDS_COMPATIBLE),
            Map.entry("ietf-yang-rev-annotations:bc-change-at", Grade.BACKWARDS_COMPATIBLE),
            Map.entry("ietf-yang-rev-annotations:editorial-change-at", Grade.EDITORIAL),
            Map.entry("ietf-yang-rev-annotations:backwards-compatible", Grade.BACKWARDS_COMPATIBLE),
            Map.entry("ietf-yang-rev-annotations:editorial", Grade.EDITORIAL));

    private static final Set<String> MODULES = Set.of(
            "ietf-yang-structure-ext",
            "ietf-restconf",
            "ietf-yang-revisions",
            "ietf-yang-semver",
            "ietf-yang-rev-annotations");

    /** The drafts disagree with each other, and with their own earlier texts, about these names. */
    private static final Map<String, String> ALIASES = Map.of(
            "revision-label", LABEL,
            "nbc-changes", BREAKING,
            "non-backwards-compatible-revision", BREAKING,
            "revision-or-derived", RECOMMENDED_MIN,
            "recommended-min-date", RECOMMENDED_MIN);

    private Extensions() {}

    static String keyword(String module, String name) {
        if (!module.equals("ietf-yang-revisions")) {
            return module + ":" + name;
        }
        String annotation = "ietf-yang-rev-annotations:" + name;
        return MARKS.containsKey(annotation) ? annotation : ALIASES.getOrDefault(name, module + ":" + name);
    }

    /** Whether the module's extensions can be read without the module. */
    static boolean areKnown(String module) {
        return MODULES.contains(module);
    }

    static boolean isKnown(Statement use) {
        return use.isExtension()
                && areKnown(use.keyword().substring(0, use.keyword().indexOf(':')));
    }
}
