package org.vouchsafe.registrar.manufacturer;

import static java.util.Objects.requireNonNull;

import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.revocation.Revocation;

/** Determines which manufacturer issued an IDevID. A CA can belong to only one manufacturer. */
public final class Manufacturers {
    private static final Logger LOG = LoggerFactory.getLogger(Manufacturers.class);

    private final AtomicLong lastLoggedSecond = new AtomicLong();
    private final List<Manufacturer> all;
    private final Map<VerifyingKey, Manufacturer> byCa = new HashMap<>();
    private final Map<Bytes, String> namesByKeyId = new HashMap<>();
    private final List<Cert> anchors;
    private final Revocation revocation;
    private final InstantSource clock;

    public Manufacturers(List<Manufacturer> all, Revocation revocation, InstantSource clock) {
        this.revocation = revocation;
        this.all = List.copyOf(all);
        this.clock = clock;
        anchors = all.stream().flatMap(each -> each.idevidCas().stream()).toList();
        for (Manufacturer manufacturer : all) {
            for (Cert ca : manufacturer.idevidCas()) {
                namesByKeyId.put(ca.key().keyId(), manufacturer.name());
                Manufacturer other = byCa.put(ca.key(), manufacturer);
                if (other != null && !other.name().equals(manufacturer.name())) {
                    throw new MalformedException("the IDevID CA " + ca + " belongs to the manufacturers " + other.name()
                            + " and " + manufacturer.name() + ". List it under only one manufacturer");
                }
            }
        }
    }

    public List<Manufacturer> all() {
        return all;
    }

    /** Returns the name if it is a configured manufacturer, and throws otherwise. */
    public String requireName(String name) {
        List<String> names = names();
        if (!names.contains(name)) {
            throw new MalformedException(SafeText.quoted(name) + " is not one of " + String.join(", ", names));
        }
        return name;
    }

    /**
     * The current manufacturer of a recorded pledge. The manufacturer may have been renamed in the settings, or its CA
     * moved to another manufacturer.
     */
    public String currentName(String recorded, Bytes issuer) {
        return namesByKeyId.getOrDefault(issuer, recorded);
    }

    /** The names of the configured manufacturers. A record stored under any other name could belong to any of them. */
    public List<String> names() {
        return all.stream().map(Manufacturer::name).toList();
    }

    /** A recorded pledge's serial number and the label extracted from it. */
    public List<String> namesOf(String manufacturer, String serial) {
        return all.stream()
                .filter(each -> each.name().equals(manufacturer))
                .findFirst()
                .map(each -> each.serialRule().namesOf(serial))
                .orElse(List.of(serial));
    }

    /**
     * Throws a {@link PledgeRejectedException} if the IDevID is revoked, or if a required revocation check cannot be
     * completed.
     */
    public void requireNotRevoked(Identity pledge) {
        try {
            revocation.requireGoodDevice(pledge.path());
        } catch (VerificationException e) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.FORBIDDEN, "the IDevID is not accepted: " + e.getMessage());
        } catch (UnavailableException e) {
            throw new PledgeRejectedException(PledgeRejectedException.Kind.BUSY, requireNonNull(e.getMessage()));
        }
    }

    /** The manufacturer to use when the operator specifies none. Throws if there is more than one candidate. */
    public String onlyName() {
        List<String> names = all.stream()
                .filter(each -> !each.idevidCas().isEmpty())
                .map(Manufacturer::name)
                .toList();
        if (names.size() > 1) {
            throw new MalformedException(
                    "several manufacturers are configured, so specify one: " + String.join(" or ", names));
        }
        return names.isEmpty() ? all.get(0).name() : names.get(0);
    }

    /**
     * Validates an IDevID. The peer has already proved possession of its key.
     *
     * @param chain the IDevID, followed by any other certificates that the peer sent
     */
    public Identity identify(List<Cert> chain) {
        if (chain.isEmpty()) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.UNAUTHENTICATED, "present the IDevID as the client certificate");
        }
        Cert idevid = chain.get(0);
        if (idevid.key().isPostQuantum()) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.UNKNOWN,
                    "the IDevID has an " + idevid.key() + ", and post-quantum IDevIDs are not supported");
        }
        try {
            VerifiedPath path = PathBuilder.ignoringTime(anchors).toAnchor(idevid, chain);
            Manufacturer manufacturer = requireNonNull(byCa.get(path.top().key()));
            if (!manufacturer.ignoresIdevidExpiry()
                    && !path.certificates().stream().allMatch(each -> each.isValidAt(clock.instant()))) {
                path = PathBuilder.at(clock.instant(), manufacturer.idevidCas()).toAnchor(idevid, chain);
            }
            if (idevid.isCa()) {
                throw new VerificationException(idevid + " is a CA certificate, not a device certificate");
            }
            return new Identity(manufacturer, path, manufacturer.serialRule().requireIn(idevid));
        } catch (VerificationException | MalformedException e) {
            // An untrusted client gets no pledge record, so this log line is all that the operator sees. It is limited
            // to one per second so that such clients cannot flood the log.
            long second = clock.instant().getEpochSecond();
            if (lastLoggedSecond.getAndSet(second) != second) {
                LOG.info("refused a client's certificate as an IDevID: {}", e.getMessage());
            }
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.UNKNOWN,
                    "the IDevID is not trusted by this registrar: " + e.getMessage());
        }
    }
}
