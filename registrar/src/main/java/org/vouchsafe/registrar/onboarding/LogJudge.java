package org.vouchsafe.registrar.onboarding;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.message.AuditLog;

/** Finds what an operator should see in a device's audit log before it joins (RFC 8995 section 5.8.3). */
final class LogJudge {
    private LogJudge() {}

    /**
     * Returns one sentence for each concern, or an empty list if the log is clean. An operator's approval is stored as
     * a hash of these sentences, so rewording them would cancel approvals.
     *
     * @param isOurs whether a voucher went to this domain
     */
    static List<String> concerns(AuditLog log, Predicate<AuditLog.Event> isOurs) {
        Set<String> concerns = new TreeSet<>();
        for (AuditLog.Event event : log.events()) {
            if (!isOurs.test(event)) {
                concerns.add("the unknown domain "
                        + event.domainId().map(Bytes::base64).orElse("(unnamed)") + " got a voucher "
                        + (event.nonce().isEmpty() ? "without a nonce " : "") + "on " + event.date());
            }
        }
        if (log.truncation().arbitrary() > 0) {
            concerns.add("the MASA left out " + log.truncation().arbitrary() + " events");
        }
        return List.copyOf(concerns);
    }
}
