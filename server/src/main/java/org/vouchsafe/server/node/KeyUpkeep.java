package org.vouchsafe.server.node;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.server.BackgroundTasks;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.Metrics;

/** Key maintenance in a running server: reloads keys, reports their expiry, and monitors their HSMs. */
final class KeyUpkeep {
    private final KeyRing keys;
    private final Home home;
    private final Metrics metrics;
    private final InstantSource clock;
    private final Set<String> gauged = ConcurrentHashMap.newKeySet();

    KeyUpkeep(KeyRing keys, Home home, Metrics metrics, InstantSource clock) {
        this.keys = keys;
        this.home = home;
        this.metrics = metrics;
        this.clock = clock;
    }

    /** The callback runs whenever the TLS key has been replaced. */
    void start(BackgroundTasks tasks, Supplier<Credential> tls, Runnable onNewTls) {
        AtomicReference<Credential> announced = new AtomicReference<>(tls.get());
        gaugeNewKeys();
        tasks.every(Duration.ofSeconds(1), "reload keys", () -> {
            keys.refresh();
            gaugeNewKeys();
            if (!tls.get().equals(announced.get())) {
                onNewTls.run();
                announced.set(tls.get());
            }
        });
        tasks.every(Duration.ofSeconds(1), "monitor HSMs", this::restartIfModuleIsLost);
        tasks.every(Duration.ofHours(12), "check certificate expiry", () -> keys.warn(clock.instant()));
    }

    private void restartIfModuleIsLost() {
        keys.all().stream()
                .filter(key -> key.needsRestart(clock.instant()))
                .forEach(key -> home.askForRestart(
                        "the HSM for " + key.setting() + " has been failing for longer than pkcs11.exit-after"));
    }

    /** A product's key may be added, or replaced under the same name, while the server runs. */
    private void gaugeNewKeys() {
        for (CredentialFiles each : keys.all()) {
            String name = each.setting();
            if (gauged.add(name)) {
                metrics.gauge("certificate.expiry.seconds", () -> secondsLeft(name), "key", name);
            }
        }
    }

    private double secondsLeft(String key) {
        return keys.named(key)
                .map(found -> (double)
                        Duration.between(clock.instant(), found.notAfter()).toSeconds())
                .orElse(Double.NaN);
    }
}
