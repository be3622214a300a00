package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** The use cases on owners. To an owner, every other owner does not exist. */
public final class Owners {
    private static final Logger LOG = LoggerFactory.getLogger(Owners.class);
    private static final int MAX_ANCHORS = 16;

    private final Inventory inventory;

    public Owners(Inventory inventory) {
        this.inventory = inventory;
    }

    /**
     * How to change an owner.
     *
     * @param remove fingerprints of anchors' keys
     */
    public record Update(List<Cert> replace, List<Cert> add, List<Bytes> remove, Optional<Owner.Cloud> cloud) {}

    /** Adding the same owner again changes nothing, so the call can be repeated. */
    public Owner add(Caller caller, String name, List<Cert> anchors, Owner.Cloud cloud) {
        return inventory.change(caller, change -> {
            Owner owner = new Owner(name, checked(anchors, anchors, change.now()), change.now(), cloud);
            Optional<Owner> existing =
                    change.sql.first("SELECT * FROM owner WHERE LOWER(name) = LOWER(?)", Owner::read, name);
            if (existing.isEmpty()) {
                refuseFormerName(change.sql, name);
                owner.save(change.sql);
                LOG.info("{} added the owner {} with the anchors {}", caller.name(), name, fingerprints(owner));
                return owner;
            }
            return existing.filter(same -> same.name().equals(name)
                            && same.cloud().equals(cloud)
                            && Set.copyOf(same.anchors()).equals(Set.copyOf(anchors)))
                    .orElseThrow(() -> OperationDeclinedException.conflict(
                            "the owner " + existing.get().name() + " exists. Change it with `masa owner update`"));
        });
    }

    public Owner get(Caller caller, String name) {
        return inventory.read(sql -> visible(caller, sql, name));
    }

    public Page<Owner> list(Caller caller, Optional<String> prefix, Page.Request page) {
        return inventory.read(sql -> new Select("owner")
                .where("name = ?", caller.owner())
                .startingWith("name", prefix)
                .alphabetical(sql, "name", page, Owner::read));
    }

    /** Removing an anchor also ends the renewal of the vouchers that were issued under it. */
    public Owner update(Caller caller, String name, Update update) {
        return inventory.change(caller, change -> {
            Owner before = visible(caller, change.sql, name);
            List<Cert> fresh =
                    Stream.concat(update.replace.stream(), update.add.stream()).toList();
            List<Cert> anchors = Stream.concat(
                            update.replace.isEmpty() ? before.anchors().stream() : Stream.empty(), fresh.stream())
                    .filter(anchor -> !update.remove.contains(anchor.key().fingerprint()))
                    .distinct()
                    .toList();
            Owner after = new Owner(
                    name,
                    checked(anchors, fresh, change.now()),
                    before.createdAt(),
                    update.cloud.orElse(before.cloud()));
            after.save(change.sql);
            LOG.info("{} gave the owner {} the anchors {}", caller.name(), name, fingerprints(after));
            return after;
        });
    }

    /** Refused while it has devices, which would otherwise fall to whoever claims them. */
    public void remove(Caller caller, String name) {
        inventory.change(caller, change -> {
            visible(caller, change.sql, name);
            if (change.sql.number("SELECT 1 FROM device WHERE owner = ? LIMIT 1", name) > 0) {
                throw OperationDeclinedException.conflict(name + " still has devices. Transfer or release them first");
            }
            Tokens.revokeAllOf(name, change.sql);
            LOG.info("{} removed the owner {}", caller.name(), name);
            return change.sql.update("DELETE FROM owner WHERE name = ?", name);
        });
    }

    /** Throws unless the owner exists, and keeps it from being removed until the transaction ends. */
    public static void require(Sql sql, String name) {
        Change.takeTurn(sql);
        visible(Caller.local(), sql, name);
    }

    /** The log goes by name, so a namesake would be shown the former owner's vouchers. */
    private static void refuseFormerName(Sql sql, String name) {
        if (sql.number("SELECT 1 FROM voucher WHERE owner = ? LIMIT 1", name) > 0) {
            throw OperationDeclinedException.conflict(
                    "the log has vouchers of a former owner named " + name + ", so choose another name");
        }
    }

    private static Owner visible(Caller caller, Sql sql, String name) {
        return Owner.find(sql, name)
                .filter(owner -> caller.sees(Optional.of(name)))
                .orElseThrow(() -> OperationDeclinedException.notFound("owner", name));
    }

    private static List<Cert> checked(List<Cert> anchors, List<Cert> fresh, Instant now) {
        if (anchors.isEmpty() || anchors.size() > MAX_ANCHORS) {
            throw new MalformedException("an owner needs 1 to " + MAX_ANCHORS + " anchors, not " + anchors.size());
        }
        for (Cert anchor : fresh) {
            if (anchor.key().type().isEmpty() || anchor.notAfter().isBefore(now)) {
                throw new MalformedException("the anchor " + anchor
                        + (anchor.key().type().isEmpty()
                                ? " has " + anchor.key()
                                : " expired on " + anchor.notAfter()));
            }
        }
        return anchors;
    }

    private static List<String> fingerprints(Owner owner) {
        return owner.anchors().stream()
                .map(anchor -> anchor.key().fingerprint().hex())
                .toList();
    }
}
