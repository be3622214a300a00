package org.vouchsafe.registrar.pledges;

import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Manufacturer;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.pledges.PledgeRecord.Ruling;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.settings.SerialNumberRule;

/** What the operator can say about a pledge. Each can be repeated without further effect. */
public final class Rulings {
    private static final Logger LOG = LoggerFactory.getLogger(Rulings.class);

    private final Pledges pledges;
    private final Allowlist allowlist;
    private final Manufacturers manufacturers;
    private final InstantSource clock;

    public Rulings(Pledges pledges, Allowlist allowlist, Manufacturers manufacturers, InstantSource clock) {
        this.manufacturers = manufacturers;
        this.pledges = pledges;
        this.allowlist = allowlist;
        this.clock = clock;
    }

    /** How the operator names a pledge: by serial number and, where several have it, by manufacturer or issuer. */
    public record Named(String serial, Optional<String> manufacturer, Optional<Bytes> issuer) {}

    public PledgeRecord get(Named named) {
        return find(named).orElseThrow(() -> OperationDeclinedException.notFound("pledge", named.serial));
    }

    /** Admits it, and excuses what its audit log was last held for. One that has not called yet is listed instead. */
    public Optional<PledgeRecord> approve(Caller caller, Named named) {
        LOG.info("{} approved {}", caller.name(), SafeText.quoted(named.serial));
        Optional<PledgeRecord> known = find(named);
        if (known.isEmpty()) {
            allowlist.add(List.of(named.serial), named.manufacturer, false);
        }
        return known.map(found -> pledges.update(found, (sql, record) -> {
            PledgeRecord approved = record.ruled(Ruling.APPROVED);
            return switch (record.state()) {
                case HELD ->
                    approved.excusingConcerns()
                            .in(State.ADMITTED, "approved by " + caller.name() + "; waiting for it to enroll");
                case AWAITING_APPROVAL, DENIED, REFUSED, REVOKED ->
                    approved.in(State.APPROVED, "approved by " + caller.name() + "; waiting for it to ask again");
                default -> approved;
            };
        }));
    }

    /** Refuses it from now on, and revokes its LDevIDs. One that has not called yet is taken off the list. */
    public Optional<PledgeRecord> deny(Caller caller, Named named) {
        Optional<PledgeRecord> known = find(named);
        if (known.isEmpty() && !unlist(named)) {
            throw OperationDeclinedException.notFound("pledge", named.serial);
        }
        return known.map(found -> expel(caller, found, Ruling.DENIED, State.DENIED));
    }

    /** Revokes its LDevIDs and withdraws any approval, but lets it ask again. */
    public PledgeRecord revoke(Caller caller, Named named) {
        return expel(caller, get(named), Ruling.NONE, State.REVOKED);
    }

    private PledgeRecord expel(Caller caller, PledgeRecord found, Ruling ruling, State state) {
        LOG.info("{} {} {}", caller.name(), state, SafeText.quoted(found.key().serial()));
        return pledges.update(found, (sql, record) -> {
            Ldevids.revokeAll(sql, record.key(), clock.instant());
            return record.ruling() == Ruling.DENIED
                    ? record
                    : record.in(state, state + " by " + caller.name()).ruled(ruling);
        });
    }

    /** The operator may go by the label. */
    private List<PledgeRecord> withName(Named named) {
        Predicate<PledgeRecord> meant =
                each -> named.manufacturer.map(each.manufacturer()::equals).orElse(true)
                        && named.issuer.map(each.key().issuer()::equals).orElse(true);
        if (manufacturers.all().stream()
                .allMatch(each -> each.serialRule().pattern().isEmpty())) {
            return pledges.withSerial(named.serial).stream().filter(meant).toList();
        }
        return pledges.containing(
                named.serial,
                meant.and(each -> manufacturers
                        .namesOf(each.manufacturer(), each.key().serial())
                        .contains(named.serial)));
    }

    /** Takes it off the list under the name that was given, under that one's label, and under any whole that has it as its label. */
    private boolean unlist(Named named) {
        Set<String> names = new HashSet<>(Set.of(named.serial));
        for (Manufacturer maker : manufacturers.all()) {
            SerialNumberRule rule = maker.serialRule();
            if (!rule.pattern().isEmpty()
                    && named.manufacturer.orElse(maker.name()).equals(maker.name())) {
                names.add(rule.labelOf(named.serial));
                names.addAll(allowlist.containing(
                        named.serial, listed -> rule.labelOf(listed).equals(named.serial)));
            }
        }
        boolean removed = false;
        for (String name : names) {
            removed |= allowlist.remove(name, named.manufacturer);
        }
        return removed;
    }

    private Optional<PledgeRecord> find(Named named) {
        List<PledgeRecord> all = withName(named);
        if (all.size() > 1) {
            throw OperationDeclinedException.conflict(
                    "several pledges have this serial number: say which, by manufacturer or issuer");
        } else if (all.isEmpty() && named.issuer.isPresent()) {
            throw OperationDeclinedException.notFound("pledge", named.serial);
        }
        return all.stream().findFirst();
    }
}
