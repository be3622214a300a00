package org.vouchsafe.masa.expiry;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceLists;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Token;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

/**
 * An owner's vouchers, trust anchors and tokens that expire soon. The API and the owner's webhook give the same report.
 */
public final class Expiries {

    private static final Duration FOR_TOKENS = Duration.ofDays(14);
    private static final Duration FOR_ANCHORS = Duration.ofDays(30);

    private static final int MOST_COUNTED = 1000;
    private static final int DEVICES_NAMED = 20;

    private final Owners owners;
    private final DeviceLists devices;
    private final Tokens tokens;
    private final InstantSource clock;

    public Expiries(Owners owners, DeviceLists devices, Tokens tokens, InstantSource clock) {
        this.owners = owners;
        this.devices = devices;
        this.tokens = tokens;
        this.clock = clock;
    }

    /**
     * One owner's warnings, each kind soonest first.
     *
     * @param vouchers how many devices have a voucher that expires soon, capped at one more than the reported maximum
     * @param devices the first of those
     * @param anchors including expired ones that have not been removed
     */
    public record Report(
            String owner,
            Instant time,
            long vouchers,
            List<DeviceLists.Listed> devices,
            List<Cert> anchors,
            List<Token> tokens) {
        public boolean isEmpty() {
            return vouchers == 0 && anchors.isEmpty() && tokens.isEmpty();
        }

        public JsonBuilder view() {
            return new JsonBuilder()
                    .put("owner", owner)
                    .put("time", time)
                    .put("any", !isEmpty())
                    .put("voucher-count", Math.min(vouchers, MOST_COUNTED))
                    .put("more-vouchers", vouchers > MOST_COUNTED)
                    .put(
                            "vouchers",
                            devices.stream().flatMap(Report::voucherView).toList())
                    .put(
                            "anchors",
                            anchors.stream()
                                    .map(anchor -> new JsonBuilder()
                                            .put("subject", anchor.subject().toString())
                                            .put(
                                                    "key-sha256",
                                                    anchor.key().fingerprint().hex())
                                            .put("not-after", anchor.notAfter()))
                                    .toList())
                    .put(
                            "tokens",
                            tokens.stream()
                                    .map(token -> new JsonBuilder()
                                            .put("name", token.name())
                                            .put("expires-at", token.expiresAt()))
                                    .toList());
        }

        private static Stream<JsonBuilder> voucherView(DeviceLists.Listed listed) {
            Device device = listed.device();
            return listed.voucher().stream()
                    .map(voucher -> new JsonBuilder()
                            .put("id", voucher.id())
                            .put("serial-number", device.id().serial())
                            .put("product", device.id().product())
                            .put("idevid-issuer", device.idevidIssuer())
                            .put("expires-on", voucher.expiresOn()));
        }
    }

    /** {@code within}, if given, replaces the default warning periods. */
    public Report of(Caller caller, String name, Optional<Duration> within) {
        Owner owner = owners.get(caller, name);
        Instant now = clock.instant();
        DeviceLists.Expiry soon = new DeviceLists.Expiry(now, now.plus(within.orElse(DeviceLists.SOON)));
        List<Device> first = devices.list(
                        caller,
                        new DeviceLists.Filter(
                                Optional.empty(), Optional.of(name), Optional.empty(), Optional.of(soon)),
                        Page.Request.first(DEVICES_NAMED))
                .items();
        return new Report(
                name,
                now,
                first.size() < DEVICES_NAMED ? first.size() : devices.count(name, soon, MOST_COUNTED + 1),
                devices.withVouchers(caller, first),
                endingBy(now.plus(within.orElse(FOR_ANCHORS)), owner.anchors().stream(), Cert::notAfter),
                endingBy(
                        now.plus(within.orElse(FOR_TOKENS)),
                        Page.all(page -> tokens.list(caller, new Tokens.Filter(Optional.of(name), true), page)),
                        Token::expiresAt));
    }

    private static <T> List<T> endingBy(Instant limit, Stream<T> all, Function<T, Instant> end) {
        return all.filter(each -> !end.apply(each).isAfter(limit))
                .sorted(Comparator.comparing(end))
                .toList();
    }
}
