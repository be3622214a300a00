package org.vouchsafe.registrar.onboarding;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.pledges.Ldevids;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.server.settings.Fields;

/** Issues LDevIDs and their CRL. A request gives the key and nothing else: the name and the rights are ours to choose. */
public final class DomainCa {
    /** An empty SEQUENCE: we ask for no attribute, since we take nothing from a request but its key. */
    public static final Bytes CSR_ATTRIBUTES = Bytes.fromHex("3000");

    /** Whichever way a request comes. Its key and its subject are stored. */
    public static final int MAX_CSR_BYTES = 32 * 1024;

    private static final Duration CRL_LIFE = Duration.ofDays(1);
    private static final Duration LONGEST_FOR_AGENT = Duration.ofDays(90);

    private final Supplier<Credential> ca;
    private final Duration lifetime;
    private final Optional<URI> crlUrl;
    private final InstantSource clock;

    /** Reads the {@code ldevid} section of the settings. */
    public DomainCa(Supplier<Credential> ca, Fields settings, InstantSource clock) {
        this.ca = ca;
        this.clock = clock;
        lifetime = settings.parsed("lifetime", Values::span, "1y");
        crlUrl = settings.parsed("crl-url", Values::webUrl);
    }

    /** As {@link Csr#read}, within {@link #MAX_CSR_BYTES}. */
    public static Csr readRequest(Bytes encoded) {
        if (encoded.length() > MAX_CSR_BYTES) {
            throw new MalformedException("the certification request is larger than " + MAX_CSR_BYTES / 1024 + " KiB");
        }
        return Csr.read(encoded);
    }

    /** The issuing CA, then those above it. */
    public List<Cert> chain() {
        return ca.get().chain();
    }

    /** Two manufacturers' CAs may have used one serial number, so the name says which it was. */
    static Name nameOf(PledgeRecord pledge) {
        String maker = pledge.manufacturer()
                .substring(0, Math.min(32, pledge.manufacturer().length()));
        return Name.of(maker + " device " + pledge.key().issuer().slice(0, 10).hex())
                .withSerialNumber(pledge.key().serial());
    }

    /** For TLS clients only: with serverAuth, a device could pose as the registrar to a pledge that pins the CA. */
    Cert certify(Name subject, VerifyingKey key) {
        return certify(subject, key, lifetime, crlUrl);
    }

    /** A MASA cannot tell that an agent has been revoked, so its certificate is short-lived (BRSKI-PRM section 6.1). */
    public Cert certifyAgent(String name, VerifyingKey key, Duration life) {
        if (life.compareTo(LONGEST_FOR_AGENT) > 0) {
            throw new MalformedException(
                    "an agent's certificate lasts at most " + LONGEST_FOR_AGENT.toDays() + " days");
        }
        return certify(Name.of("agent " + name), key, life, Optional.empty());
    }

    private Cert certify(Name subject, VerifyingKey key, Duration life, Optional<URI> crl) {
        Credential issuer = ca.get();
        Instant now = clock.instant();
        if (!issuer.certificate().isValidAt(now)) {
            throw new UnavailableException("the domain CA's certificate is not valid at present");
        }
        CertBuilder builder = new CertBuilder(subject, now)
                .until(Collections.min(
                        List.of(now.plus(life), issuer.certificate().notAfter())))
                .purposes(KeyPurpose.CLIENT_AUTH);
        crl.ifPresent(builder::crl);
        return builder.certify(key, issuer);
    }

    /** In DER, made now. */
    public Bytes crl(Ldevids ldevids) {
        Instant now = clock.instant();
        return Crl.create(ca.get(), ldevids.revoked(now), now, now.plus(CRL_LIFE));
    }
}
