package org.vouchsafe.server.restconf;

import static org.vouchsafe.server.restconf.YangModule.implemented;
import static org.vouchsafe.server.restconf.YangModule.imported;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The YANG modules that a server implements, and all that those import. */
final class Modules {
    static final YangModule VOUCHSAFE = implemented("vouchsafe", "2026-12-20").labelled("1.0.0");
    static final YangModule VOUCHSAFE_INCIDENT =
            implemented("vouchsafe-incident", "2026-12-21").labelled("1.0.0");
    static final YangModule INCIDENT = implemented("ietf-incident", "2023-03-13")
            .withOperations("incident-acknowledge", "incident-diagnose", "incident-resolve");
    static final YangModule LIBRARY = implemented("ietf-yang-library", "2019-01-04");
    static final YangModule LIBRARY_REVISIONS = implemented("ietf-yang-library-revisions", "2021-11-04")
            .labelled("1.0.0-draft-ietf-netmod-yang-module-versioning-05");
    static final YangModule DATASTORES = implemented("ietf-datastores", "2018-02-14");
    static final YangModule RESTCONF = implemented("ietf-restconf", "2017-01-26");
    static final YangModule MONITORING = implemented("ietf-restconf-monitoring", "2017-01-26");

    private static final List<YangModule> OF_BOTH_SERVERS = List.of(
            VOUCHSAFE,
            VOUCHSAFE_INCIDENT,
            implemented("ietf-voucher", "2025-12-18"),
            implemented("ietf-voucher-request", "2025-12-18"),
            INCIDENT,
            LIBRARY,
            LIBRARY_REVISIONS,
            DATASTORES,
            RESTCONF,
            MONITORING,
            imported("ietf-inet-types", "2013-07-15"),
            imported("ietf-yang-types", "2013-07-15"),
            imported("ietf-yang-structure-ext", "2020-06-17"),
            imported("ietf-yang-revisions", "2022-11-29").labelled("1.0.0-draft-ietf-netmod-yang-module-versioning-08"),
            imported("ietf-yang-semver", "2023-01-17").labelled("1.0.0-draft-ietf-netmod-yang-semver-10"),
            imported("ietf-yang-unknown-bit-types", "2023-01-25"),
            // The rest come with ietf-incident.
            imported("ietf-alarms", "2019-09-11"),
            imported("ietf-network", "2018-02-26"),
            imported("ietf-network-inventory", "2023-02-10"),
            imported("ietf-network-topology", "2018-02-26"),
            imported("ietf-geo-location", "2022-02-11"),
            imported("ietf-hardware", "2018-03-13"),
            imported("iana-hardware", "2018-03-13"),
            imported("ietf-interfaces", "2018-02-20"),
            imported("iana-if-type", "2023-01-26"));

    private final List<YangModule> all;

    /** A revision that is given twice is listed once, and counts as implemented if either entry is. */
    Modules(List<YangModule> more) {
        Map<String, YangModule> byFile = new LinkedHashMap<>();
        Stream.concat(OF_BOTH_SERVERS.stream(), more.stream())
                .forEach(each ->
                        byFile.merge(each.fileName(), each, (first, next) -> next.isImplemented() ? next : first));
        all = List.copyOf(byFile.values());
        Set<String> implemented = new HashSet<>();
        for (YangModule module : all) {
            if (module.isImplemented() && !implemented.add(module.name())) {
                throw new IllegalArgumentException("only one revision of " + module.name() + " can be implemented");
            }
        }
    }

    List<YangModule> all() {
        return all;
    }

    Optional<YangModule> named(String name) {
        return all.stream().filter(module -> module.name().equals(name)).findFirst();
    }

    /** The modules whose deviations change this one. */
    static List<YangModule> deviationsOf(YangModule module) {
        return module.equals(INCIDENT) ? List.of(VOUCHSAFE_INCIDENT) : List.of();
    }
}
