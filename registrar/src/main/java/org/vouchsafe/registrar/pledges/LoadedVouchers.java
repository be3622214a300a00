package org.vouchsafe.registrar.pledges;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sheets.Faults;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;

/** Vouchers that were ordered in advance, so that pledges can onboard without a connection to the MASA. */
public final class LoadedVouchers {
    private static final int MOST_FOR_A_DEVICE = 32;
    private static final String OF_DEVICE = " FROM loaded_voucher WHERE serial = ? AND manufacturer = ?";

    private final Database database;
    private final Supplier<Credential> own;
    private final Supplier<List<Cert>> domain;
    private final InstantSource clock;

    /**
     * Opens the loaded vouchers.
     *
     * @param domain all of the domain's certificates. A voucher that pins a CA outside the registrar's own chain is
     *     usable only for SZTP until the rollover ends
     */
    public LoadedVouchers(
            Database database, Supplier<Credential> own, Supplier<List<Cert>> domain, InstantSource clock) {
        this.domain = domain;
        this.database = database;
        this.own = own;
        this.clock = clock;
    }

    /**
     * A loaded voucher. A voucher that the device rejected is not sent again, but still counts as the operator's
     * approval of the device.
     */
    public record Loaded(String manufacturer, Bytes hash, Artifact voucher, boolean rejected) {
        public Optional<Instant> expiresOn() {
            return voucher.data().get(Leaf.EXPIRES_ON).map(DateTime::instant);
        }
    }

    /**
     * Loads all of the vouchers or none. It is an error if no pledge could accept a voucher from this registrar.
     * Loading a rejected voucher again makes it usable again.
     *
     * @param manufacturer the manufacturer of the devices, since another manufacturer may use the same serial numbers
     */
    public void load(Map<String, Bytes> byFileName, String manufacturer) {
        Faults faults = new Faults();
        List<List<Object>> rows = new ArrayList<>();
        byFileName.forEach((name, content) -> {
            try {
                Artifact voucher = Artifact.read(content);
                requireUsable(voucher, domain.get());
                if (!voucher.seal().carried().isEmpty()) {
                    voucher.seal().verify(List.of());
                }
                rows.add(List.of(
                        Values.serialNumber(voucher.data().serialNumber()), manufacturer, content.sha256(), content));
            } catch (MalformedException | VerificationException e) {
                faults.add(0, SafeText.of(name) + ": " + e.getMessage());
            }
        });
        faults.throwIfAny();
        database.bulkWrite(sql -> {
            sql.batch(
                    Sql.insert("loaded_voucher", "serial, manufacturer, hash, content") + " ON CONFLICT DO NOTHING",
                    rows);
            sql.batch(
                    "UPDATE loaded_voucher SET rejected = FALSE WHERE serial = ? AND manufacturer = ? AND hash = ? AND rejected",
                    rows.stream().map(row -> row.subList(0, 3)).toList());
            rows.stream()
                    .map(row -> (String) row.get(0))
                    .distinct()
                    .forEach(serial -> keepWithinLimit(sql, serial, manufacturer));
            return rows.size();
        });
    }

    /** The usable vouchers for the pledge with exactly this serial number, latest expiry first. */
    public List<Loaded> find(Identity pledge, String serial, List<Format> acceptable) {
        return all(List.of(serial), pledge.manufacturer().name()).stream()
                .filter(each -> acceptable.contains(each.voucher.format())
                        && suits(each.voucher, pledge, own.get().chain()))
                .toList();
    }

    /** Whether a usable voucher is loaded for the pledge, in any format and for any protocol. */
    public boolean admits(Identity pledge) {
        return anySuits(all(pledge.names(), pledge.manufacturer().name()), pledge);
    }

    /**
     * If vouchers are loaded for the pledge but none admits it, returns what is wrong with the one that expires last.
     */
    public Optional<String> whyNoneAdmits(Identity pledge) {
        List<Loaded> loaded = all(pledge.names(), pledge.manufacturer().name());
        return loaded.stream()
                .findFirst()
                .filter(any -> !anySuits(loaded, pledge))
                .flatMap(best -> faultOf(best.voucher, pledge, domain.get()));
    }

    /** The vouchers for any of a device's names, usable or not, latest expiry first. */
    public List<Loaded> all(List<String> serials, String manufacturer) {
        return database.read(sql -> serials.stream()
                .flatMap(serial -> of(sql, serial, manufacturer).stream())
                .sorted(Comparator.comparing((Loaded each) -> expiry(each.voucher))
                        .reversed())
                .toList());
    }

    public Page<Loaded> list(Optional<String> prefix, Page.Request page) {
        return database.read(sql -> new Select("loaded_voucher")
                .startingWith("serial", prefix)
                .alphabetical(sql, "serial", page, LoadedVouchers::read));
    }

    /** Removes all vouchers for a serial number, and returns how many there were. */
    public int unload(String serial, Optional<String> manufacturer) {
        return database.write(sql -> manufacturer.isEmpty()
                ? sql.update("DELETE FROM loaded_voucher WHERE serial = ?", serial)
                : sql.update("DELETE" + OF_DEVICE, serial, manufacturer.get()));
    }

    /** Marks the loaded voucher of the pledge's current attempt as rejected by the pledge. */
    public static void markRejected(Sql sql, Identity pledge, PledgeRecord record) {
        Object names = pledge.names().toArray(String[]::new);
        record.attempt()
                .loadedVoucher()
                .ifPresent(hash -> sql.update(
                        "UPDATE loaded_voucher SET rejected = TRUE WHERE serial = ANY(?) AND manufacturer || '' = ? AND hash = ?",
                        names,
                        record.manufacturer(),
                        hash));
    }

    /** Enforces the limit per device, deleting expired vouchers first to make room. */
    private void keepWithinLimit(Sql sql, String serial, String manufacturer) {
        LongSupplier count = () -> sql.number("SELECT COUNT(*)" + OF_DEVICE, serial, manufacturer);
        if (count.getAsLong() > MOST_FOR_A_DEVICE) {
            of(sql, serial, manufacturer).stream()
                    .filter(each -> expiry(each.voucher).isBefore(clock.instant()))
                    .forEach(each ->
                            sql.update("DELETE" + OF_DEVICE + " AND hash = ?", serial, manufacturer, each.hash));
            if (count.getAsLong() > MOST_FOR_A_DEVICE) {
                throw OperationDeclinedException.conflict(
                        SafeText.quoted(serial) + " would have more than " + MOST_FOR_A_DEVICE
                                + " vouchers. Nothing was loaded. Remove its vouchers with `masa registrar unload` first");
            }
        }
    }

    private static List<Loaded> of(Sql sql, String serial, String manufacturer) {
        return sql.list("SELECT *" + OF_DEVICE + " LIMIT 1000", LoadedVouchers::read, serial, manufacturer);
    }

    private static Loaded read(Row row) {
        return new Loaded(
                row.text("manufacturer"), row.bytes("hash"), Artifact.read(row.bytes("content")), row.flag("rejected"));
    }

    private boolean anySuits(List<Loaded> loaded, Identity pledge) {
        return loaded.stream().anyMatch(each -> suits(each.voucher, pledge, domain.get()));
    }

    private boolean suits(Artifact voucher, Identity pledge, List<Cert> ours) {
        return faultOf(voucher, pledge, ours).isEmpty();
    }

    private Optional<String> faultOf(Artifact voucher, Identity pledge, List<Cert> ours) {
        try {
            requireUsable(voucher, ours);
        } catch (VerificationException noLonger) {
            return Optional.of(requireNonNull(noLonger.getMessage()));
        }
        return voucher.data()
                .get(Leaf.IDEVID_ISSUER)
                .filter(issuer -> !IdevidIssuer.of(pledge.idevid()).isNamedBy(issuer))
                .map(other -> "its idevid-issuer identifies a different IDevID CA");
    }

    private void requireUsable(Artifact voucher, List<Cert> ours) {
        VoucherData data = voucher.data();
        if (data.structure() != Structure.VOUCHER || data.has(Leaf.NONCE)) {
            throw new VerificationException(
                    "it has a nonce or is a voucher request. Only nonceless vouchers can be loaded");
        } else if (expiry(voucher).isBefore(clock.instant())) {
            throw new VerificationException("it expired on " + expiry(voucher));
        } else if (data.pins().stream().noneMatch(pin -> isFor(pin, ours))) {
            throw new VerificationException("it pins neither this registrar nor a CA above it");
        }
    }

    private boolean isFor(KeyReference pin, List<Cert> ours) {
        return pin.matches(own.get().certificate())
                || (pin instanceof KeyReference.Certificate pinned
                        && ours.stream().anyMatch(each -> pin.matches(each) || each.isSignedBy(pinned.certificate())));
    }

    private static Instant expiry(Artifact voucher) {
        return voucher.data().get(Leaf.EXPIRES_ON).map(DateTime::instant).orElse(Instant.MAX);
    }
}
