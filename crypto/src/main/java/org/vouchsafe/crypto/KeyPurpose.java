package org.vouchsafe.crypto;

/** The extended key usages that matter to onboarding. */
public enum KeyPurpose {
    SERVER_AUTH("1.3.6.1.5.5.7.3.1"),
    CLIENT_AUTH("1.3.6.1.5.5.7.3.2"),
    /** id-kp-cmcRA, which marks a registrar (RFC 8995 section 5.5.4). */
    CMC_RA("1.3.6.1.5.5.7.3.28");

    private final String oid;

    KeyPurpose(String oid) {
        this.oid = oid;
    }

    public String oid() {
        return oid;
    }
}
