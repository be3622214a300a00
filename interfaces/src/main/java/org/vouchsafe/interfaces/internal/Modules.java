package org.vouchsafe.interfaces.internal;

import java.util.Optional;
import java.util.Set;

/** The names of the modules in the model, and their XML namespaces. */
public final class Modules {
    public static final String INTERFACES = "ietf-interfaces";
    public static final String IP = "ietf-ip";
    public static final String IANA_TYPES = "iana-if-type";
    public static final String EXTENSIONS = "ietf-if-extensions";
    public static final String ETHERNET = "ietf-if-ethernet-like";
    public static final String VLAN = "ietf-if-vlan-encapsulation";
    public static final String FLEXIBLE = "ietf-if-flexible-encapsulation";
    public static final String DOT1Q = "ieee802-dot1q-types";
    public static final String RESTCONF = "ietf-restconf";

    static final Set<String> MODELLED = Set.of(INTERFACES, IP, IANA_TYPES, EXTENSIONS, ETHERNET, VLAN, FLEXIBLE, DOT1Q);

    private static final String IETF = "urn:ietf:params:xml:ns:yang:";
    private static final String IEEE = "urn:ieee:std:802.1Q:yang:";

    private Modules() {}

    public static String namespace(String module) {
        return (module.equals(DOT1Q) ? IEEE : IETF) + module;
    }

    /** The module of a namespace, if it can be derived from the namespace. */
    static Optional<String> of(String namespace) {
        String module = namespace.substring(namespace.lastIndexOf(':') + 1);
        return Optional.of(module).filter(name -> namespace(name).equals(namespace));
    }
}
