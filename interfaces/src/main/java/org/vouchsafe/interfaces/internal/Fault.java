package org.vouchsafe.interfaces.internal;

/** The ways in which data can be wrong, with the tags that RFC 7950 sections 8.3 and 15 give them. */
public enum Fault {
    INVALID_VALUE("invalid-value", ""),
    UNKNOWN_NODE("unknown-element", ""),
    UNKNOWN_ATTRIBUTE("unknown-attribute", ""),
    MISSING_NODE("missing-element", ""),
    CONFLICT("bad-element", ""),
    MISSING_CHOICE("data-missing", "missing-choice"),
    MISSING_TARGET("data-missing", "instance-required"),
    MUST("operation-failed", "must-violation"),
    TOO_BIG("too-big", "");

    private final String tag;
    private final String appTag;

    Fault(String tag, String appTag) {
        this.tag = tag;
        this.appTag = appTag;
    }

    public String tag() {
        return tag;
    }

    /** Empty if it has none. */
    public String appTag() {
        return appTag;
    }
}
