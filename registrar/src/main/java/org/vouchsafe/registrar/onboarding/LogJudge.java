package org.vouchsafe.registrar.onboarding;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;

/** Finds what an operator should see in a device's audit log before it joins (RFC 8995 section 5.8.3). */
final class LogJudge {
    private LogJudge() {}

    /**
     * Each concern as a sentence; none if the log is clean.
     *
     * @param domain every certificate by which a MASA may know us
     */
    static List<String> concerns(AuditLog log, List<Cert> domain) {
        Set<String> concerns = new TreeSet<>();
        for (AuditLog.Event event : log.events()) {
            boolean ours = event.domainId()
                    .filter(id -> domain.stream().anyMatch(own -> DomainId.names(id, own)))
                    .isPresent();
            String whose = ours
                    ? "this domain"
                    : "the unknown domain "
                            + event.domainId().map(Bytes::base64).orElse("(unnamed)");
            if (event.nonce().isEmpty()) {
                concerns.add(whose + " got a voucher without a nonce on " + event.date());
            } else if (!ours) {
                concerns.add(whose + " got a voucher on " + event.date());
            }
        }
        if (log.truncation().arbitrary() > 0) {
            concerns.add("the MASA left out " + log.truncation().arbitrary() + " events");
        }
        return List.copyOf(concerns);
    }
}
