package org.vouchsafe.registrar.pledges;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.server.store.Database;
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

/** Vouchers that were ordered in advance, for pledges to get with no MASA in reach. */
public final class LoadedVouchers {
    private final Database database;
    private final Supplier<Credential> own;
    private final InstantSource clock;

    public LoadedVouchers(Database database, Supplier<Credential> own, InstantSource clock) {
        this.database = database;
        this.own = own;
        this.clock = clock;
    }

    /**
     * Loads them all or none. A voucher that no pledge of ours would accept is a fault.
     *
     * @param manufacturer whose devices they admit: another's may have the same serial numbers
     */
    public void load(Map<String, Bytes> byFileName, String manufacturer) {
        Faults faults = new Faults();
        List<List<Object>> rows = new ArrayList<>();
        byFileName.forEach((name, content) -> {
            try {
                Artifact voucher = Artifact.read(content);
                requireUsable(voucher);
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
        database.change(sql -> sql.batch(
                Sql.insert("loaded_voucher", "serial, manufacturer, hash, content") + " ON CONFLICT DO NOTHING", rows));
    }

    /** The one that lasts longest, of those that suit the pledge and have the serial number as it spells it. */
    public Optional<Artifact> find(Identity pledge, String serial, List<Format> acceptable) {
        return database
                .read(sql -> sql.list(
                        "SELECT content FROM loaded_voucher WHERE serial = ? AND manufacturer = ?",
                        row -> row.bytes("content"),
                        serial,
                        pledge.manufacturer().name()))
                .stream()
                .map(Artifact::read)
                .filter(voucher -> acceptable.contains(voucher.format()) && suits(voucher, pledge))
                .max(Comparator.comparing(LoadedVouchers::expiry));
    }

    private boolean suits(Artifact voucher, Identity pledge) {
        try {
            requireUsable(voucher);
        } catch (VerificationException noLonger) {
            return false;
        }
        return voucher.data()
                .get(Leaf.IDEVID_ISSUER)
                .map(IdevidIssuer.of(pledge.idevid())::isNamedBy)
                .orElse(true);
    }

    private void requireUsable(Artifact voucher) {
        VoucherData data = voucher.data();
        if (data.structure() != Structure.VOUCHER || data.has(Leaf.NONCE)) {
            throw new VerificationException("it is not a voucher without a nonce");
        } else if (expiry(voucher).isBefore(clock.instant())) {
            throw new VerificationException("it expired on " + expiry(voucher));
        } else if (data.pins().stream().noneMatch(this::isOurs)) {
            throw new VerificationException("it pins neither this registrar nor a CA above it");
        }
    }

    private boolean isOurs(KeyReference pin) {
        Credential registrar = own.get();
        return pin.matches(registrar.certificate())
                || (pin instanceof KeyReference.Certificate ca
                        && registrar.chain().stream().anyMatch(each -> each.isSignedBy(ca.certificate())));
    }

    private static Instant expiry(Artifact voucher) {
        return voucher.data().get(Leaf.EXPIRES_ON).map(DateTime::instant).orElse(Instant.MAX);
    }
}
