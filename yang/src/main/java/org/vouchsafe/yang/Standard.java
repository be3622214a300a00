package org.vouchsafe.yang;

/** The documents that rules come from. */
enum Standard {
    YANG("RFC 7950"),
    SID("RFC 9595"),
    VERSIONING("draft-ietf-netmod-yang-module-versioning-08"),
    SEMVER("draft-ietf-netmod-yang-semver-10"),
    COMPARISON("draft-ietf-netmod-yang-schema-comparison-02");

    private final String title;

    Standard(String title) {
        this.title = title;
    }

    String section(String number) {
        return title + " section " + number;
    }
}
