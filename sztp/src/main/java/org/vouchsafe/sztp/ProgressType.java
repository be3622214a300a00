package org.vouchsafe.sztp;

import org.vouchsafe.crypto.internal.Values;

/** What a device can report (RFC 8572 section 7.3). */
public enum ProgressType {
    BOOTSTRAP_INITIATED,
    BOOTSTRAP_WARNING,
    BOOTSTRAP_ERROR,
    BOOTSTRAP_COMPLETE,
    PARSING_INITIATED,
    PARSING_WARNING,
    PARSING_ERROR,
    PARSING_COMPLETE,
    BOOT_IMAGE_INITIATED,
    BOOT_IMAGE_WARNING,
    BOOT_IMAGE_ERROR,
    BOOT_IMAGE_COMPLETE,
    PRE_SCRIPT_INITIATED,
    PRE_SCRIPT_WARNING,
    PRE_SCRIPT_ERROR,
    PRE_SCRIPT_COMPLETE,
    CONFIG_INITIATED,
    CONFIG_WARNING,
    CONFIG_ERROR,
    CONFIG_COMPLETE,
    POST_SCRIPT_INITIATED,
    POST_SCRIPT_WARNING,
    POST_SCRIPT_ERROR,
    POST_SCRIPT_COMPLETE,

    BOOT_IMAGE_MISMATCH,
    BOOT_IMAGE_INSTALLED_REBOOTING,
    INFORMATIONAL;

    public boolean isError() {
        return name().endsWith("_ERROR");
    }

    /** Whether a device reports it at the minimal level too: it begins an attempt, or ends one. */
    public boolean isAlwaysReported() {
        return isError()
                || this == BOOTSTRAP_INITIATED
                || this == BOOTSTRAP_COMPLETE
                || this == BOOT_IMAGE_INSTALLED_REBOOTING;
    }

    @Override
    public String toString() {
        return Values.word(this);
    }
}
