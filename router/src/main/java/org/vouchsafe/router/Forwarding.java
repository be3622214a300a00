package org.vouchsafe.router;

import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Takes frames from a port up to a sub-interface, and from there down to the port, and counts them on the way. */
final class Forwarding {
    /** Between equal matches the name decides, so that the order of edits does not. */
    private static final Comparator<Interface> BEST_FIRST = Comparator.comparing(
                    (Interface each) -> each.encapsulation().orElseThrow().match(), Match.MOST_SPECIFIC_FIRST)
            .thenComparing(Interface::name);

    private Forwarding() {}

    static Optional<Delivery> receive(Interface at, Frame frame, Instant now) {
        if (!at.isUp(now)) {
            return Optional.empty();
        }
        at.count("in-octets", frame.size());
        if (!at.fits(frame)) {
            return drop(at, "in-errors");
        }
        // A sub-interface rewrites a frame before its children match it. A port's own encapsulation applies only to
        // frames that no child accepts.
        Optional<Frame> offered = at.isPort() ? Optional.of(frame) : inward(at, frame);
        if (offered.isEmpty()) {
            return drop(at, "in-discards");
        }
        Optional<Interface> child = at.children().stream()
                .filter(each -> takes(each, offered.get()))
                .min(BEST_FIRST);
        if (child.isEmpty()) {
            return keep(at, frame);
        }
        if (!isAddressedTo(child.get(), frame)) {
            return drop(at, "in-discards", "in-discard-unknown-dest-mac-pkts");
        }
        at.count("in-" + frame.cast() + "-pkts", 1);
        return receive(child.get(), offered.get(), now);
    }

    static Optional<Delivery> send(Interface from, Frame frame, Instant now) {
        Optional<Frame> leaving = from.encapsulation().isEmpty()
                ? Optional.of(frame)
                : from.encapsulation().get().outward(frame);
        return leaving.isEmpty() ? drop(from, "out-discards") : transmit(from, leaving.get(), now);
    }

    private static Optional<Delivery> transmit(Interface at, Frame frame, Instant now) {
        if (!at.isUp(now) || !at.fits(frame) || (!at.isPort() && at.parent().isEmpty())) {
            return drop(at, "out-discards");
        }
        at.count("out-octets", frame.size());
        at.count("out-" + frame.cast() + "-pkts", 1);
        if (at.isPort()) {
            return Optional.of(new Delivery(at.name(), frame.tags()));
        }
        Interface parent = at.parent().orElseThrow();
        return parent.isPort() ? transmit(parent, frame, now) : send(parent, frame, now);
    }

    /** A frame that no child accepts goes to the interface itself, unless that interface serves only as a parent. */
    private static Optional<Delivery> keep(Interface at, Frame frame) {
        boolean wanted = at.isPort()
                ? at.encapsulation().map(own -> own.match().takes(frame)).orElse(at.routes())
                : at.children().isEmpty() || at.routes();
        if (!wanted) {
            return drop(at, "in-discards", "in-discard-unknown-encaps");
        }
        if (!isAddressedTo(at, frame)) {
            return drop(at, "in-discards", "in-discard-unknown-dest-mac-pkts");
        }
        Optional<Frame> kept = inward(at, frame);
        at.count(kept.isPresent() ? "in-" + frame.cast() + "-pkts" : "in-discards", 1);
        return kept.map(each -> new Delivery(at.name(), each.tags()));
    }

    private static Optional<Frame> inward(Interface at, Frame frame) {
        return at.encapsulation().isEmpty()
                ? Optional.of(frame)
                : at.encapsulation().get().inward(frame);
    }

    private static boolean takes(Interface child, Frame frame) {
        return child.encapsulation().filter(each -> each.match().takes(frame)).isPresent();
    }

    /** Only an interface that routes checks the destination MAC address. */
    private static boolean isAddressedTo(Interface taker, Frame frame) {
        return !taker.routes() || frame.isFor(taker.macAddress().orElseThrow());
    }

    private static Optional<Delivery> drop(Interface at, String... counters) {
        Stream.of(counters).forEach(counter -> at.count(counter, 1));
        return Optional.empty();
    }
}
