package org.vouchsafe.voucher.message;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.voucher.Encoding;

/** A pledge's voucher status or enrollment status (RFC 8995 sections 5.7 and 5.9.4). */
public record StatusReport(long version, boolean status, Optional<String> reason, Optional<Item.Members> context) {
    public static StatusReport success() {
        return new StatusReport(1, true, Optional.empty(), Optional.empty());
    }

    public static StatusReport failure(String reason) {
        return new StatusReport(1, false, Optional.of(reason), Optional.empty());
    }

    /** Parses a report, ignoring unknown fields. */
    public static StatusReport decode(Bytes bytes, Encoding encoding) {
        Item.Members report = encoding.read(bytes).asMembers("the status report");
        return new StatusReport(
                Counts.read(report.require("version"), "version"),
                report.require("status").asBoolean("status"),
                report.get("reason")
                        .filter(item -> !(item instanceof Item.Null))
                        .map(item -> item.asText("reason")),
                report.get("reason-context")
                        .filter(Item.Members.class::isInstance)
                        .map(Item.Members.class::cast));
    }

    public Bytes encode(Encoding encoding) {
        Map<Item, Item> members = new LinkedHashMap<>();
        members.put(Item.of("version"), Item.of(version));
        members.put(Item.of("status"), Item.of(status));
        reason.ifPresent(text -> members.put(Item.of("reason"), Item.of(text)));
        context.ifPresent(details -> members.put(Item.of("reason-context"), details));
        return encoding.write(new Item.Members(members));
    }
}
