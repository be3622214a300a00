package org.vouchsafe.voucher.prm;

import java.util.Optional;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.message.StatusReport;

/**
 * The types of signed status report that a pledge sends. The {@code reason-context} field identifies the type, so that
 * a report cannot be passed off as another type.
 */
public enum SignedStatus {
    VOUCHER("pvs-details"),
    ENROLLMENT("pes-details"),
    BOOTSTRAP("pbs-details"),
    OPERATION("pos-details");

    private final String member;

    SignedStatus(String member) {
        this.member = member;
    }

    /** Signs a status report. {@code failure} is the reason for a failure, or empty for success. */
    public Bytes sign(Optional<String> failure, String details, Credential signer) {
        StatusReport report = new StatusReport(
                1, failure.isEmpty(), failure, Optional.of(Item.Members.NONE.with(member, Item.of(details))));
        return Signed.sign(Json.read(report.encode(Encoding.JSON)).asMembers("the status"), signer);
    }

    /**
     * Extracts the report from a signed object. Throws a {@link MalformedException} if the report is not of this type.
     */
    public StatusReport in(Signed signed) {
        StatusReport report = StatusReport.decode(Json.write(signed.payload()), Encoding.JSON);
        if (report.context().flatMap(context -> context.get(member)).isEmpty()) {
            throw new MalformedException("reason-context lacks " + member);
        }
        return report;
    }
}
