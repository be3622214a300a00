package org.vouchsafe.router;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.function.UnaryOperator;

/** The mutable state of a router, guarded by one lock. */
final class Device {
    private final InstantSource clock;
    private final Chassis chassis;
    private Datastores datastores;

    /** An operation on the router's state at one instant. */
    interface Action<T> {
        T at(Datastores datastores, Chassis chassis, Instant now);
    }

    Device(List<String> ports, InstantSource clock) {
        this.clock = clock;
        datastores = Datastores.withPorts(ports);
        chassis = new Chassis(ports);
        chassis.apply(datastores.intended(), clock.instant());
    }

    Instant now() {
        return clock.instant();
    }

    synchronized Datastores datastores() {
        return datastores;
    }

    /** Applies a change, unless it throws, and gives the datastores that it started from. */
    synchronized Datastores edit(UnaryOperator<Datastores> change) {
        Datastores before = datastores;
        datastores = change.apply(before);
        chassis.apply(datastores.intended(), now());
        return before;
    }

    synchronized <T> T with(Action<T> action) {
        return action.at(datastores, chassis, now());
    }

    synchronized void carrier(String port, boolean present) {
        chassis.port(port).link().carrier(present, now());
    }
}
