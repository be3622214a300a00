package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** The use cases on owners. An owner cannot see other owners. */
public final class Owners {

    private final Inventory inventory;
    private final Supplier<List<Cert>> ownCertificates;

    /** {@code ownCertificates} are the MASA's own, which should not be an owner's trust anchors. */
    public Owners(Inventory inventory, Supplier<List<Cert>> ownCertificates) {
        this.ownCertificates = ownCertificates;
        this.inventory = inventory;
    }

    /**
     * How to change an owner.
     *
     * @param remove fingerprints of anchors' keys
     */
    public record Update(
            List<Cert> replace,
            List<Cert> add,
            List<Bytes> remove,
            Optional<Owner.Cloud> cloud,
            OwnerAliases.Update aliases) {
        /** Checked before the change takes the inventory lock, which other changes wait for. */
        public Update {
            if (Stream.of(replace, add, remove).anyMatch(list -> list.size() > AnchorRules.MAX_ANCHORS)) {
                throw new MalformedException("an owner needs 1 to " + AnchorRules.MAX_ANCHORS
                        + " trust anchors, so a change cannot list more than that");
            }
        }
    }

    /** An owner after a change, with any warnings. */
    public record Changed(Owner owner, List<String> warnings) {}

    /** Adding the same owner again changes nothing, so the call can be repeated. */
    public Changed add(Caller caller, String name, List<Cert> anchors, Owner.Cloud cloud, OwnerAliases.Update aliases) {
        OwnerAliases called = OwnerAliases.NONE.with(aliases);
        return inventory.change(caller, change -> {
            Owner owner = new Owner(name, anchors, change.now(), cloud);
            AnchorRules rules = new AnchorRules(caller, change.catalog, ownCertificates.get());
            rules.check(Optional.empty(), owner, change.now());
            Optional<Owner> existing =
                    change.sql.first("SELECT * FROM owner WHERE LOWER(name) = LOWER(?)", Owner::read, name);
            if (existing.isEmpty()) {
                refuseFormerName(change.sql, name);
                OwnerAliases.requireUnused(change.sql, name, name);
                owner.save(change.sql);
                called.save(change.sql, name);
                change.log(AdminEvent.Action.OWNER_ADDED, name, describe(owner, called));
                return new Changed(owner, rules.warnings());
            }
            return existing.filter(same -> same.name().equals(name)
                            && same.cloud().equals(cloud)
                            && (called.equals(OwnerAliases.NONE) || called.equals(OwnerAliases.of(change.sql, name)))
                            && Set.copyOf(same.anchors()).equals(Set.copyOf(anchors)))
                    .map(same -> new Changed(same, rules.warnings()))
                    .orElseThrow(() -> OperationDeclinedException.conflict("the owner "
                            + existing.get().name() + " already exists. Change it with `masa owner update`"));
        });
    }

    /**
     * Checks a certificate that is to be pinned although it chains to no trust anchor. As with a trust anchor, only
     * staff may use one of the manufacturer's CAs.
     */
    public void requireDomainCertificate(Caller caller, Cert certificate) {
        new AnchorRules(caller, inventory.catalog(), ownCertificates.get()).checkNotManufacturers(certificate);
    }

    public Owner get(Caller caller, String name) {
        return inventory.read(sql -> visible(caller, sql, name));
    }

    public OwnerAliases aliasesOf(Owner owner) {
        return inventory.read(sql -> OwnerAliases.of(sql, owner.name()));
    }

    public Page<Owner> list(Caller caller, Optional<String> prefix, Page.Request page) {
        return inventory.read(sql -> new Select("owner")
                .where("name = ?", caller.owner())
                .startingWith("name", prefix)
                .alphabetical(sql, "name", page, Owner::read));
    }

    /** The names alone, which cost little however many anchors there are. */
    public Page<String> names(Page.Request page) {
        return inventory.read(sql ->
                new Select("(SELECT name FROM owner) names").alphabetical(sql, "name", page, row -> row.text("name")));
    }

    /** Removing a trust anchor also ends the renewal of the vouchers that were issued under it. */
    public Changed update(Caller caller, String name, Update update) {
        if (caller.owner().isPresent() && !update.aliases.equals(OwnerAliases.Update.NONE)) {
            throw OperationDeclinedException.forbidden(
                    "aliases decide which owner an imported sale goes to, so only the manufacturer can set them");
        }
        return inventory.change(caller, change -> {
            Owner before = visible(caller, change.sql, name);
            List<Cert> anchors = anchorsAfter(before, update);
            AnchorRules rules = new AnchorRules(caller, change.catalog, ownCertificates.get());
            Owner.Cloud cloud = rules.withoutRemoved(update.cloud, before, anchors);
            Owner after = new Owner(name, anchors, before.createdAt(), cloud);
            rules.check(Optional.of(before), after, change.now());
            OwnerAliases wasCalled = OwnerAliases.of(change.sql, name);
            OwnerAliases called = wasCalled.with(update.aliases);
            if (!after.equals(before) || !called.equals(wasCalled)) {
                after.save(change.sql);
                called.save(change.sql, name);
                change.log(AdminEvent.Action.OWNER_CHANGED, name, describe(after, called));
            }
            return new Changed(after, rules.warnings());
        });
    }

    /** Refused while it has devices, which would otherwise fall to whoever claims them. */
    public void remove(Caller caller, String name) {
        inventory.change(caller, change -> {
            visible(caller, change.sql, name);
            if (change.sql.number("SELECT 1 FROM device WHERE owner = ? LIMIT 1", name) > 0) {
                throw OperationDeclinedException.conflict(name + " still has devices. Transfer or release them first");
            }
            Tokens.revokeAllOf(name, change.sql)
                    .forEach(token -> AdminEvent.appendToken(change.sql, change.now(), caller.name(), token));
            OwnerAliases.NONE.save(change.sql, name);
            new GroupMembers(change.sql).forgetOwner(name);
            change.sql.update("DELETE FROM owner_webhook WHERE owner = ?", name);
            change.log(AdminEvent.Action.OWNER_REMOVED, name, "{}");
            return change.sql.update("DELETE FROM owner WHERE name = ?", name);
        });
    }

    public static boolean exists(Sql sql, String name) {
        return sql.number("SELECT COUNT(*) FROM owner WHERE name = ?", name) > 0;
    }

    /** Throws unless the owner exists, and keeps it from being removed until the transaction ends. */
    public static void require(Sql sql, String name) {
        Change.takeTurn(sql);
        visible(Caller.local(), sql, name);
    }

    /**
     * Throws unless the owner exists. This does not wait for an import. It is safe under the token lock, which removing
     * an owner also takes.
     */
    public static void requireExisting(Sql sql, String name) {
        visible(Caller.local(), sql, name);
    }

    /** The log identifies owners by name, so a new owner with the same name would see the former owner's vouchers. */
    private static void refuseFormerName(Sql sql, String name) {
        if (sql.number("SELECT 1 FROM voucher WHERE owner = ? LIMIT 1", name) > 0) {
            throw OperationDeclinedException.conflict(
                    "the log has vouchers of a former owner named " + name + ", so choose another name");
        }
        if (Tokens.hasAnyMadeBy(name, sql)) {
            throw OperationDeclinedException.conflict(
                    "the log has tokens that a former owner named " + name + " created, so choose another name");
        }
    }

    private static Owner visible(Caller caller, Sql sql, String name) {
        return Owner.find(sql, name)
                .filter(owner -> caller.sees(Optional.of(name)))
                .orElseThrow(() -> OperationDeclinedException.notFound("owner", name));
    }

    private static List<Cert> anchorsAfter(Owner before, Update update) {
        List<Cert> anchors = new ArrayList<>(update.replace.isEmpty() ? before.anchors() : update.replace);
        anchors.addAll(update.add);
        for (Bytes key : update.remove) {
            if (Stream.concat(anchors.stream(), before.anchors().stream())
                    .noneMatch(anchor -> anchor.key().fingerprint().equals(key))) {
                throw new MalformedException(
                        "no trust anchor of " + before.name() + " has the key-sha256 " + key.hex()
                                + ", so nothing was changed. It is the hash of the key, not of the certificate: see `masa owner show`");
            }
        }
        return anchors.stream()
                .filter(anchor -> !update.remove.contains(anchor.key().fingerprint()))
                .distinct()
                .toList();
    }

    static String describe(Owner owner, OwnerAliases called) {
        return Json.write(new JsonBuilder()
                        .put("display-name", called.displayName())
                        .put("aliases", called.aliases())
                        .put(
                                "anchors",
                                owner.anchors().stream()
                                        .map(AdminEvent::describe)
                                        .toList())
                        .put("registrar-url", owner.cloud().registrarUrl())
                        .put("est-url", owner.cloud().estUrl())
                        .put("est-anchor", owner.cloud().estAnchor().map(AdminEvent::describe))
                        .item())
                .text();
    }
}
