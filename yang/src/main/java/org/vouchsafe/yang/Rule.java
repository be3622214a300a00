package org.vouchsafe.yang;

import static org.vouchsafe.yang.Grade.BACKWARDS_COMPATIBLE;
import static org.vouchsafe.yang.Grade.EDITORIAL;
import static org.vouchsafe.yang.Grade.NON_BACKWARDS_COMPATIBLE;
import static org.vouchsafe.yang.Standard.COMPARISON;
import static org.vouchsafe.yang.Standard.SEMVER;
import static org.vouchsafe.yang.Standard.SID;
import static org.vouchsafe.yang.Standard.VERSIONING;
import static org.vouchsafe.yang.Standard.YANG;

/** The reason for a change's grade. A change that no rule permits is breaking (versioning section 3.1.2). */
public enum Rule {
    METADATA(EDITORIAL, COMPARISON, "7"),
    WORDING(EDITORIAL, SEMVER, "3.3"),
    EQUIVALENT(EDITORIAL, YANG, "11"),

    NEW_DEFINITION(BACKWARDS_COMPATIBLE, YANG, "11"),
    NEW_NODE(BACKWARDS_COMPATIBLE, YANG, "11"),
    MORE_VALUES(BACKWARDS_COMPATIBLE, YANG, "11"),
    LOOSENED(BACKWARDS_COMPATIBLE, YANG, "11"),
    CLARIFIED(BACKWARDS_COMPATIBLE, YANG, "11"),
    NOW_CONFIGURABLE(BACKWARDS_COMPATIBLE, YANG, "11"),
    DEPRECATED(BACKWARDS_COMPATIBLE, VERSIONING, "3.1.1"),
    OBSOLETE_REMOVED(BACKWARDS_COMPATIBLE, VERSIONING, "3.1.1"),
    EXTENSION_USE(BACKWARDS_COMPATIBLE, VERSIONING, "3.1.1"),
    LINKAGE(BACKWARDS_COMPATIBLE, VERSIONING, "3.1.1"),
    SAME_DATA(BACKWARDS_COMPATIBLE, VERSIONING, "3.1.1"),

    REMOVED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    RENAMED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    CHOICE_RENAMED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    REORDERED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    NOW_REQUIRED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    FEWER_VALUES(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    TIGHTENED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    RETYPED(NON_BACKWARDS_COMPATIBLE, YANG, "11"),
    OBSOLETED(NON_BACKWARDS_COMPATIBLE, VERSIONING, "3.1.1"),
    REDEFINED(NON_BACKWARDS_COMPATIBLE, VERSIONING, "3.1.2"),
    RELABELLED(NON_BACKWARDS_COMPATIBLE, VERSIONING, "3.4"),
    /**
     * A tool cannot tell what changed text or a changed expression means, so it is presumed breaking unless the author
     * annotates it otherwise.
     */
    PRESUMED(NON_BACKWARDS_COMPATIBLE, COMPARISON, "6"),
    SID_MOVED(NON_BACKWARDS_COMPATIBLE, SID, "1"),

    /** The change is known only from the author's annotation, which also gives its grade. */
    ANNOTATED(EDITORIAL, COMPARISON, "6.2");

    private final Grade grade;
    private final String citation;

    Rule(Grade grade, Standard standard, String section) {
        this.grade = grade;
        this.citation = standard.section(section);
    }

    public String citation() {
        return citation;
    }

    Edit edit(String detail) {
        return new Edit(this, grade, detail);
    }

    /** Whether the new schema allows a message that the old one does not. */
    boolean widens() {
        return this == NEW_NODE || this == MORE_VALUES || this == LOOSENED;
    }
}
