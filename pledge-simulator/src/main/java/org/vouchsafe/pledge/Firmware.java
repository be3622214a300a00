package org.vouchsafe.pledge;

import java.util.List;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sztp.YangData;

/** How an {@link SztpDevice} was built. */
record Firmware(
        Profile profile,
        List<Cert> serverAnchors,
        boolean sendsNonce,
        boolean offersCsr,
        YangData encoding,
        Function<Bytes, SztpDevice.ScriptResult> scripts) {
    /** Reports a step to the observer. The text is escaped, because much of it comes from a server. */
    void logStep(String sentence) {
        profile.observer().step(SafeText.of(sentence));
    }
}
