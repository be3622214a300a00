package org.vouchsafe.server.restconf;

import java.util.List;
import java.util.Optional;

/**
 * A YANG module, as the YANG Library lists it.
 *
 * @param label the revision label, if there is one
 * @param operations the names of the RPCs that are served
 */
public record YangModule(
        String name,
        String revision,
        Optional<String> label,
        boolean isImplemented,
        List<String> features,
        List<String> operations) {
    public YangModule {
        features = List.copyOf(features);
        operations = List.copyOf(operations);
    }

    public static YangModule implemented(String name, String revision) {
        return new YangModule(name, revision, Optional.empty(), true, List.of(), List.of());
    }

    /** A module that is listed only because another module imports it. */
    public static YangModule imported(String name, String revision) {
        return new YangModule(name, revision, Optional.empty(), false, List.of(), List.of());
    }

    public YangModule withFeatures(String... supported) {
        return new YangModule(name, revision, label, isImplemented, List.of(supported), operations);
    }

    public YangModule withOperations(String... served) {
        return new YangModule(name, revision, label, isImplemented, features, List.of(served));
    }

    YangModule labelled(String text) {
        return new YangModule(name, revision, Optional.of(text), isImplemented, features, operations);
    }

    /** Only our own modules can be downloaded from this server. The others belong to the IETF or IANA. */
    boolean isOurs() {
        return name.startsWith("vouchsafe");
    }

    String namespace() {
        return (isOurs() ? "urn:vouchsafe:yang:" : "urn:ietf:params:xml:ns:yang:") + name;
    }

    /** RFC 7950 section 5.2. */
    String fileName() {
        return name + "@" + revision + ".yang";
    }

    /** The name of one of its nodes or identities, as JSON has it. */
    String qualify(String node) {
        return name + ":" + node;
    }
}
