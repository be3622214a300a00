package org.vouchsafe.server.restconf;

import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.internal.Values;

/** The YANG modules that a server implements, and those that they import. */
enum YangModule {
    VOUCHSAFE("2026-12-20", true),
    IETF_VOUCHER("2025-12-18", true),
    IETF_VOUCHER_REQUEST("2025-12-18", true),
    IETF_YANG_LIBRARY("2019-01-04", true),
    IETF_DATASTORES("2018-02-14", true),
    IETF_RESTCONF("2017-01-26", true),
    IETF_RESTCONF_MONITORING("2017-01-26", true),
    IETF_INET_TYPES("2013-07-15", false),
    IETF_YANG_TYPES("2013-07-15", false),
    IETF_YANG_STRUCTURE_EXT("2020-06-17", false),
    IETF_YANG_REVISIONS("2022-11-29", false),
    IETF_YANG_SEMVER("2023-01-17", false),
    IETF_YANG_UNKNOWN_BIT_TYPES("2023-01-25", false);

    private final String revision;
    private final boolean implemented;

    YangModule(String revision, boolean implemented) {
        this.revision = revision;
        this.implemented = implemented;
    }

    static Optional<YangModule> named(String name) {
        return Stream.of(values())
                .filter(module -> module.toString().equals(name))
                .findFirst();
    }

    String revision() {
        return revision;
    }

    boolean isImplemented() {
        return implemented;
    }

    String namespace() {
        return this == VOUCHSAFE ? "urn:vouchsafe:yang:vouchsafe" : "urn:ietf:params:xml:ns:yang:" + this;
    }

    /** RFC 7950 section 5.2. */
    String fileName() {
        return this + "@" + revision + ".yang";
    }

    /** The name of one of its top-level nodes, as JSON has it. */
    String qualify(String node) {
        return this + ":" + node;
    }

    @Override
    public String toString() {
        return Values.word(this);
    }
}
