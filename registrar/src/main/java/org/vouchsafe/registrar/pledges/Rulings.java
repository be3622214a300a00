package org.vouchsafe.registrar.pledges;

import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Manufacturer;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.pledges.PledgeRecord.Ruling;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.settings.SerialNumberRule;

/** The operator's decisions about a pledge: approve, deny and revoke. Each is idempotent. */
public final class Rulings {
    private static final Logger LOG = LoggerFactory.getLogger(Rulings.class);

    private final Pledges pledges;
    private final LockedWrites writes;
    private final Allowlist allowlist;
    private final Manufacturers manufacturers;
    private final InstantSource clock;

    public Rulings(
            Pledges pledges,
            LockedWrites writes,
            Allowlist allowlist,
            Manufacturers manufacturers,
            InstantSource clock) {
        this.manufacturers = manufacturers;
        this.pledges = pledges;
        this.writes = writes;
        this.allowlist = allowlist;
        this.clock = clock;
    }

    /** How the operator identifies a pledge: by serial number, and by manufacturer or issuer if that is ambiguous. */
    public record Named(String serial, Optional<String> manufacturer, Optional<Bytes> issuer) {}

    public PledgeRecord get(Named named) {
        return find(named).orElseThrow(() -> OperationDeclinedException.notFound("pledge", named.serial));
    }

    /**
     * Throws if the manufacturer's device with this serial number is denied or on hold, even if it has not made
     * contact.
     */
    public void requireNotBarred(String serial, String manufacturer) {
        List<PledgeRecord> records = withName(new Named(serial, Optional.of(manufacturer), Optional.empty()));
        boolean denied = records.stream().anyMatch(record -> record.ruling() == Ruling.DENIED)
                || writes.run(sql -> Denials.of(
                                sql,
                                manufacturers.namesOf(manufacturer, serial),
                                Optional.of(manufacturer),
                                manufacturers.names()))
                        .isPresent();
        if (denied || records.stream().anyMatch(record -> record.audit().objects())) {
            throw OperationDeclinedException.conflict(SafeText.quoted(serial)
                    + (denied ? " is denied" : " is on hold because of its audit log") + ". Approve it first");
        }
    }

    /**
     * Admits the pledge, and accepts the audit log concerns for which it was last put on hold. A device that has not
     * made contact yet is added to the allowlist instead.
     */
    public Optional<PledgeRecord> approve(Caller caller, Named named) {
        LOG.info("{} approved {}", caller.name(), SafeText.quoted(named.serial));
        Optional<PledgeRecord> known = find(named);
        if (known.isEmpty()) {
            liftDenial(named);
            allowlist.add(List.of(named.serial), named.manufacturer, false);
            // The device may have made contact in the meantime.
            known = find(named);
        }
        return known.map(found -> pledges.update(found, (sql, record) -> {
            List<String> names =
                    manufacturers.namesOf(record.manufacturer(), record.key().serial());
            Denials.lift(sql, names, Optional.of(record.manufacturer()));
            if (named.manufacturer.isEmpty()) {
                Denials.lift(sql, names, Optional.of(Denials.ANY_MANUFACTURER));
            }
            return approved(record.ruled(Ruling.APPROVED), "approved by " + caller.name());
        }));
    }

    /**
     * Refuses the pledge from now on, and revokes its LDevIDs. For a device that has not made contact yet, the denial
     * is stored until it does.
     */
    public Optional<PledgeRecord> deny(Caller caller, Named named) {
        Optional<PledgeRecord> known = find(named);
        if (known.isPresent()) {
            return known.map(found -> revokeAndMark(caller, found, State.DENIED, RevocationReason.PRIVILEGE_WITHDRAWN));
        }
        pledges.spelledLike(named.serial).ifPresent(other -> {
            throw OperationDeclinedException.conflict("no pledge has the serial number " + SafeText.quoted(named.serial)
                    + ", but one has " + SafeText.quoted(other) + ". Nothing was denied. Use that exact spelling");
        });
        LOG.info(
                "{} denied {}, which has not contacted the registrar yet",
                caller.name(),
                SafeText.quoted(named.serial));
        writes.run(sql ->
                Denials.add(sql, new Denials.Denial(named.serial, named.manufacturer, caller.name(), clock.instant())));
        unlist(named);
        // A record that was created before the denial was written is visible by now, and has to be denied too.
        return withName(named).stream()
                .map(found -> revokeAndMark(caller, found, State.DENIED, RevocationReason.PRIVILEGE_WITHDRAWN))
                .toList()
                .stream()
                .findFirst();
    }

    /** Revokes the pledge's LDevIDs and withdraws any approval, but lets it request onboarding again. */
    public PledgeRecord revoke(Caller caller, Named named, RevocationReason reason) {
        return revokeAndMark(caller, get(named), State.REVOKED, reason);
    }

    /** Revokes one certificate without changing its device's record, and returns the updated certificate. */
    public IssuedCertificate revoke(Caller caller, IssuedCertificate certificate, RevocationReason reason) {
        LOG.info("{} revoked {}", caller.name(), certificate);
        return writes.run(sql -> {
            Revocations.revoke(sql, certificate, reason, clock.instant());
            return IssuedCertificates.find(sql, certificate.certificate()).orElseThrow();
        });
    }

    /**
     * Approves the pledge only if it is awaiting approval, so that no hold or denial is lifted by accident. Returns its
     * record in either case.
     */
    public PledgeRecord approveIfWaiting(Caller caller, Named named) {
        LOG.info("{} approved {}, if it was waiting", caller.name(), SafeText.quoted(named.serial));
        return pledges.update(
                get(named),
                (sql, record) -> record.state() == State.AWAITING_APPROVAL
                        ? approved(record.ruled(Ruling.APPROVED), "approved by " + caller.name())
                        : record);
    }

    private PledgeRecord approved(PledgeRecord record, String by) {
        return switch (record.state()) {
            case HELD -> record.excusingConcerns().admitted(clock.instant(), by + "; waiting for it to enroll");
            case AWAITING_APPROVAL, DENIED, REFUSED, REVOKED ->
                record.in(State.APPROVED, by + "; waiting for its next request");
            // A held device may be in the middle of another attempt.
            case VOUCHER_SENT, VOUCHER_ACCEPTED -> record.audit().objects() ? record.excusingConcerns() : record;
            default -> record;
        };
    }

    private void liftDenial(Named named) {
        writes.run(sql -> {
            if (named.manufacturer.isPresent()
                    && Denials.of(sql, List.of(named.serial), Optional.empty(), manufacturers.names())
                            .isPresent()) {
                throw OperationDeclinedException.conflict(
                        "this serial number is denied for every manufacturer, or for a manufacturer that is no longer in the settings. Approve it without specifying a manufacturer, then deny it for the other manufacturers");
            }
            return Denials.lift(sql, List.of(named.serial), named.manufacturer);
        });
    }

    private PledgeRecord revokeAndMark(Caller caller, PledgeRecord found, State state, RevocationReason reason) {
        LOG.info("{} {} {}", caller.name(), state, SafeText.quoted(found.key().serial()));
        return pledges.update(found, (sql, record) -> {
            Revocations.revokeAll(sql, record.key(), reason, clock.instant());
            if (state == State.DENIED) {
                // The unit may have a second IDevID, from another of its manufacturer's CAs.
                Denials.add(
                        sql,
                        new Denials.Denial(
                                record.key().serial(),
                                Optional.of(record.manufacturer()),
                                caller.name(),
                                clock.instant()));
            }
            return record.ruling() == Ruling.DENIED
                    ? record
                    : record.in(state, state + " by " + caller.name())
                            .ruled(state == State.DENIED ? Ruling.DENIED : Ruling.NONE);
        });
    }

    /** Finds pledges by full serial number or by label, since the operator may use either. */
    private List<PledgeRecord> withName(Named named) {
        Predicate<PledgeRecord> meant =
                each -> (named.manufacturer.map(each.manufacturer()::equals).orElse(true)
                                || !manufacturers.names().contains(each.manufacturer()))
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

    /**
     * Removes the device from the allowlist under the given name, under that name's label, and under any full serial
     * number that has the name as its label.
     */
    private void unlist(Named named) {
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
        names.forEach(name -> allowlist.remove(name, named.manufacturer));
    }

    private Optional<PledgeRecord> find(Named named) {
        List<PledgeRecord> all = withName(named);
        if (all.size() > 1) {
            throw OperationDeclinedException.conflict(
                    "several pledges have this serial number. Specify the manufacturer or the issuer");
        } else if (all.isEmpty() && named.issuer.isPresent()) {
            throw OperationDeclinedException.notFound("pledge", named.serial);
        }
        return all.stream().findFirst();
    }
}
