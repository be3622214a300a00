package org.vouchsafe.registrar.est;

import java.util.Set;

/**
 * The optional path segment with which a client selects one of a server's CAs (RFC 7030 section 3.2.2, RFC 9148 section
 * 4.1). This registrar ignores the label, because the device's identity determines its certificate.
 */
public final class EstLabels {
    /** A label must not be an operation's name. */
    private static final Set<String> RESERVED =
            Set.of("cacerts", "simpleenroll", "simplereenroll", "fullcmc", "serverkeygen", "csrattrs", "", ".", "..");

    private EstLabels() {}

    public static boolean isLabel(String segment) {
        return !RESERVED.contains(segment);
    }
}
