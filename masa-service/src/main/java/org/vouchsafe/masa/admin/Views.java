package org.vouchsafe.masa.admin;

import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.RefusalLog;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceLists;
import org.vouchsafe.masa.inventory.Devices;
import org.vouchsafe.masa.inventory.HistoryEntry;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.OwnerAliases;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Token;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Setting;

/** How the API shows things. */
final class Views {
    private Views() {}

    static JsonBuilder of(Owner owner, OwnerAliases called) {
        return new JsonBuilder()
                .put("name", owner.name())
                .put("display-name", called.displayName())
                .put("aliases", called.aliases())
                .put("anchors", owner.anchors().stream().map(Views::of).toList())
                .put("registrar-url", owner.cloud().registrarUrl())
                .put("est-url", owner.cloud().estUrl())
                .put("est-anchor", owner.cloud().estAnchor().map(Views::of))
                .put("created-at", owner.createdAt());
    }

    static JsonBuilder of(Cert certificate) {
        return new JsonBuilder()
                .put("subject", certificate.subject().toString())
                .put("key-sha256", certificate.key().fingerprint().hex())
                .put("not-before", certificate.notBefore())
                .put("not-after", certificate.notAfter())
                .put("pem", certificate.pem());
    }

    static JsonBuilder of(Device device) {
        return new JsonBuilder()
                .put("serial-number", device.id().serial())
                .put("owner", device.owner())
                .put("product", device.id().product())
                .put("idevid-issuer", device.idevidIssuer())
                .put("blocked", device.blocked())
                .put("has-idevid", !device.idevid().isEmpty());
    }

    static JsonBuilder of(DeviceLists.Listed listed, Instant now) {
        return of(listed.device()).put("latest-voucher", latestVoucher(listed, now));
    }

    static Optional<JsonBuilder> latestVoucher(DeviceLists.Listed listed, Instant now) {
        return listed.voucher()
                .map(voucher -> new JsonBuilder()
                        .put("id", voucher.id())
                        .put("issued-at", voucher.issuedAt())
                        .put("expires-on", voucher.expiresOn())
                        .put("format", voucher.format())
                        .put("expired", !voucher.expiresOn().isAfter(now))
                        .put(
                                "expires-soon",
                                voucher.expiresOn().isAfter(now)
                                        && !voucher.expiresOn().isAfter(now.plus(DeviceLists.SOON)))
                        .put(
                                "renewal-stopped",
                                voucher.tenure() != listed.device().tenure()));
    }

    /** An owner is not shown the names or notes of the manufacturer's staff. */
    static JsonBuilder of(Devices.Details details, Caller caller, Set<String> colleagues) {
        boolean staff = caller.role() != Role.OWNER;
        return of(details.device())
                .put("idevid", details.device().idevid().stream().findFirst().map(Views::of))
                .put(
                        "claimed-by",
                        details.claim().map(claim -> claim.domainKey().hex()))
                .put("earlier-events", details.earlierEvents())
                .put(
                        "history",
                        details.history().stream()
                                .map(entry -> of(
                                        entry,
                                        actor -> staff || isOwn(actor, caller) || colleagues.contains(actor),
                                        actor -> staff || isOwn(actor, caller)))
                                .toList());
    }

    /** The predicates say, by the name of the event's actor, whether that name and the actor's note may be shown. */
    static JsonBuilder of(HistoryEntry entry, Predicate<String> showsName, Predicate<String> showsNote) {
        DeviceEvent event = entry.event();
        return new JsonBuilder()
                .put("time", event.time())
                .put("action", event.action())
                .put("first-owner", entry.firstOwner())
                .put("owner", event.owner())
                .put("by", Optional.of(event.actor()).filter(showsName))
                .put("note", event.note().filter(note -> showsNote.test(event.actor())));
    }

    /**
     * As in a history, an owner sees only the names of the caller, their colleagues and the tokens that they created.
     */
    static JsonBuilder of(Recorded recorded, Caller caller, Set<String> colleagues) {
        VoucherEntry entry = recorded.entry();
        boolean named = caller.role() != Role.OWNER || entry.requester().key().isPresent();
        return new JsonBuilder()
                .put("id", recorded.id())
                .put("issued-at", entry.issuedAt())
                .put("serial-number", entry.device().serial())
                .put("product", entry.device().product())
                .put("idevid-issuer", entry.idevidIssuer())
                .put("owner", entry.owner())
                .put("assertion", entry.assertion())
                .put("format", entry.format())
                .put("nonce", entry.nonce())
                .put("expires-on", entry.expiresOn())
                .put("domain-id", entry.domain().id())
                .put("pinned-key-sha256", entry.domain().pinnedKey().hex())
                .put(
                        "requester",
                        Optional.of(entry.requester().name())
                                .filter(name -> named || isOwn(name, caller) || colleagues.contains(name)));
    }

    static JsonBuilder of(Product product) {
        return new JsonBuilder()
                .put("name", product.name())
                .put("claim", product.claim())
                .put("formats", product.formats())
                .put("idevid-cas", product.idevidCas().stream().map(Views::of).toList())
                .put("signing-certificate", of(product.signingChain().get(0)))
                .put("signing-fault", product.ownKey().flatMap(ProductKey::fault))
                .put("settings", product.settings().stream().map(Setting::view).toList());
    }

    static JsonBuilder of(RefusalLog.Entry refusal) {
        return new JsonBuilder()
                .put("time", refusal.time())
                .put("serial-number", refusal.serial())
                .put("check", refusal.check())
                .put("reason", refusal.reason())
                .put("client", refusal.client());
    }

    private static boolean isOwn(String actor, Caller caller) {
        return actor.equals(caller.name())
                || caller.owner()
                        .filter(owner -> actor.startsWith(Token.nameUnder(owner, "")))
                        .isPresent();
    }
}
