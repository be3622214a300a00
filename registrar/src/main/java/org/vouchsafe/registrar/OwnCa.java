package org.vouchsafe.registrar;

import java.nio.file.Files;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.registrar.ca.CaFiles;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CaSet;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.LocalCa;
import org.vouchsafe.registrar.ca.StatusPoints;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.settings.Fields;

/** A CA whose key the registrar holds: its files, the registrar's own certificate under it, and its CRLs. */
final class OwnCa {
    private final Home home;
    private final InstantSource clock;
    private final CaFiles files;
    private final StatusPoints points;
    private final boolean certifiesRegistrar;
    private volatile Optional<Credential> present = Optional.empty();
    private List<Cert> published = List.of();

    /**
     * Creates the built-in CA in a new data directory, and issues the registrar's certificate unless the settings
     * specify one.
     */
    OwnCa(Home home, Fields settings, KeyRing keys, ServeOptions options, Supplier<UUID> store) {
        this.home = home;
        clock = options.clock();
        if (!settings.has("ca") && !home.has(DomainKeys.ANCHOR) && !home.has("store")) {
            home.credential(DomainKeys.CA, () -> DomainKeys.newCa(clock.instant()));
        }
        files = new CaFiles(
                home.folder(), keys.add(CredentialFiles.read(settings.section("ca"), DomainKeys.CA)), settings);
        points = new StatusPoints(settings, store);
        certifiesRegistrar = !settings.has("tls");
        if (certifiesRegistrar) {
            renewIfDue(home.credential(
                    DomainKeys.REGISTRAR,
                    () -> DomainKeys.registrar(
                            files.get().trustedByAll(Optional.empty(), clock.instant()),
                            SigningKey.generate(KeyType.P256),
                            options.hostNames(),
                            clock.instant())));
        }
        publishAnchors();
    }

    Issuer issuer() {
        return new LocalCa(files, () -> present, points, clock);
    }

    CaSet cas() {
        return files.get();
    }

    StatusPoints points() {
        return points;
    }

    /** Reloads changed CAs, and renews the registrar's certificate if its CA has changed or it expires soon. */
    synchronized void refresh(Credential own) {
        files.refresh();
        present = Optional.of(own);
        if (certifiesRegistrar) {
            renewIfDue(own);
        }
        publishAnchors();
    }

    /** Lists the problems that prevent certificates in use from being revoked, or from passing a CRL check. */
    List<String> faults(Map<CaId, IssuedCertificates.Use> use) {
        List<String> faults = new ArrayList<>(files.fault().stream().toList());
        CaSet set = files.get();
        use.forEach((id, count) -> {
            Optional<Credential> ca = set.find(id);
            if (ca.isEmpty() && !Files.exists(CaFiles.retiredFile(home.folder(), id))) {
                faults.add("certificates in use were issued by the CA " + id
                        + ", whose key this registrar does not have, so no CRL can list them. Put the CA's key and chain in keys/former-ca-"
                        + id + ".pem, or under former-cas");
            } else if (ca.isPresent()
                    && count.withoutCrlPoint() > 0
                    && !points.isDedicated(ca.get().certificate())) {
                faults.add(
                        "certificates in use from the CA " + id
                                + " have no CRL distribution point, so this registrar's CRL does not cover them. If that CA signs nothing else, set ldevid.dedicated-ca. Otherwise have those devices renew their certificates");
            }
        });
        return faults;
    }

    /** Renewal keeps the key, so that vouchers that pin the key remain valid. */
    private void renewIfDue(Credential own) {
        Instant now = clock.instant();
        present = Optional.of(own);
        Credential ca = files.get().trustedByAll(present, now);
        if (DomainKeys.isOutdated(own.certificate(), ca.certificate(), now)) {
            KeyFiles.write(
                    DomainKeys.registrar(ca, own.key(), own.certificate().hosts(), now),
                    home.file(DomainKeys.REGISTRAR));
        }
    }

    /**
     * Writes the CA certificates that a manufacturer should record for this domain. During a rollover these are both
     * roots.
     */
    private void publishAnchors() {
        CaSet set = files.get();
        List<Cert> anchors = Stream.of(set.trustedByAll(present, clock.instant()), set.current())
                .map(Credential::top)
                .distinct()
                .toList();
        if (!anchors.equals(published)) {
            KeyFiles.write(anchors, home.file(DomainKeys.ANCHOR));
            published = anchors;
        }
    }
}
