package org.vouchsafe.voucher.message;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;

/** A device's history of vouchers, as a MASA reports it (RFC 8995 section 5.8.1). */
public record AuditLog(List<Event> events, Truncation truncation) {
    public AuditLog {
        events = List.copyOf(events);
    }

    /**
     * One voucher that was issued.
     *
     * @param domainId empty if the MASA identifies the domain in some other way, in which case the domain counts as
     *     unknown
     * @param nonce the nonce as it appeared in the voucher, which is not necessarily base64
     * @param truncated how many similar events were omitted
     */
    public record Event(
            Instant date,
            Optional<Bytes> domainId,
            Optional<String> nonce,
            Optional<Assertion> assertion,
            long truncated) {}

    /** How many events were left out, by reason. */
    public record Truncation(long noncedDuplicates, long noncelessDuplicates, long arbitrary) {
        public static final Truncation NONE = new Truncation(0, 0, 0);
    }

    public static AuditLog decode(Bytes json) {
        Item.Members log = Json.read(json).asMembers("the audit log");
        long version = Counts.read(log.require("version"), "version");
        if (version != 1) {
            throw new MalformedException("the audit log has version " + version + ", not 1");
        }
        Item.Members dropped =
                log.get("truncation").map(item -> item.asMembers("truncation")).orElse(Item.Members.NONE);
        return new AuditLog(
                log.require("events").asArray("events").stream()
                        .map(AuditLog::event)
                        .toList(),
                new Truncation(
                        Counts.readOrZero(dropped, "nonced duplicates"),
                        Counts.readOrZero(dropped, "nonceless duplicates"),
                        Counts.readOrZero(dropped, "arbitrary")));
    }

    public Bytes encode() {
        Item.Members log = Item.Members.NONE
                .with("version", Item.of(1))
                .with(
                        "events",
                        new Item.Array(events.stream().map(AuditLog::item).toList()));
        Item.Members dropped = Item.Members.NONE
                .with("nonced duplicates", Item.of(truncation.noncedDuplicates))
                .with("nonceless duplicates", Item.of(truncation.noncelessDuplicates))
                .with("arbitrary", Item.of(truncation.arbitrary));
        return Json.write(truncation.equals(Truncation.NONE) ? log : log.with("truncation", dropped));
    }

    private static Event event(Item item) {
        Item.Members event = item.asMembers("an event");
        return new Event(
                DateTime.parse(event.require("date").asText("date")).instant(),
                text(event, "domainID").map(AuditLog::domainId),
                text(event, "nonce"),
                text(event, "assertion").flatMap(Assertion::named),
                Counts.readOrZero(event, "truncated"));
    }

    private static Bytes domainId(String base64) {
        try {
            return Bytes.fromBase64(base64);
        } catch (MalformedException e) {
            throw e.within("domainID");
        }
    }

    private static Optional<String> text(Item.Members event, String name) {
        return event.get(name).filter(item -> !(item instanceof Item.Null)).map(item -> item.asText(name));
    }

    private static Item item(Event event) {
        Map<Item, Item> members = new LinkedHashMap<>();
        members.put(Item.of("date"), Item.of(DateTime.of(event.date).toString()));
        event.domainId.ifPresent(id -> members.put(Item.of("domainID"), Item.of(id)));
        members.put(Item.of("nonce"), event.nonce.map(Item::of).orElseGet(Item.Null::new));
        event.assertion.ifPresent(assertion -> members.put(Item.of("assertion"), Item.of(assertion.toString())));
        if (event.truncated > 0) {
            members.put(Item.of("truncated"), Item.of(event.truncated));
        }
        return new Item.Members(members);
    }
}
