package org.vouchsafe.pledge;

import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;

/** A device in its factory state. Each call is a new attempt, so one pledge can be onboarded again and again. */
public final class Pledge {
    private final Profile profile;

    private Pledge(Profile profile) {
        this.profile = profile;
    }

    /** How a pledge's request names the registrar that it is talking to. */
    public enum Naming {
        CERTIFICATE,
        PUBLIC_KEY,
        PUBLIC_KEY_SHA256
    }

    /**
     * Starts to describe a device.
     *
     * @param masaAnchors what its manufacturer built in for verifying vouchers
     */
    public static Builder builder(Credential idevid, List<Cert> masaAnchors) {
        return new Builder(idevid, masaAnchors);
    }

    public String serialNumber() {
        return profile.serial();
    }

    public Credential idevid() {
        return profile.idevid();
    }

    /**
     * Asks for a voucher, verifies it and reports its status, but does not enroll.
     *
     * @throws OnboardingException naming the stage and the cause
     */
    public Imprint imprint(URI registrar) {
        try (Attempt attempt = new Attempt(profile, registrar)) {
            return attempt.imprint();
        }
    }

    /** By default: CMS, the system's clock, vouchers with a nonce and any assertion, and five minutes of patience. */
    public static final class Builder {
        private final Credential idevid;
        private final List<Cert> masaAnchors;
        private Format format = Format.CMS;
        private Optional<InstantSource> clock = Optional.of(InstantSource.system());
        private Naming naming = Naming.CERTIFICATE;
        private Set<Assertion> assertions = EnumSet.allOf(Assertion.class);
        private boolean acceptsNonceless;
        private boolean ignoresExpiryWithoutClock;
        private Duration patience = Duration.ofMinutes(5);
        private Observer observer = Observer.NONE;

        private Builder(Credential idevid, List<Cert> masaAnchors) {
            if (idevid.certificate().subject().serialNumber().isEmpty()) {
                throw new MalformedException(
                        "the IDevID " + idevid.certificate() + " has no serialNumber in its subject");
            }
            this.idevid = idevid;
            this.masaAnchors = List.copyOf(masaAnchors);
        }

        public Builder format(Format value) {
            format = value;
            return this;
        }

        public Builder clock(InstantSource value) {
            clock = Optional.of(value);
            return this;
        }

        /** Ignores every time in certificates, and sends none (RFC 8995 section 2.6.1). */
        public Builder withoutClock() {
            clock = Optional.empty();
            return this;
        }

        public Builder naming(Naming value) {
            naming = value;
            return this;
        }

        /** Accepts only these assertions. */
        public Builder assertions(Set<Assertion> value) {
            assertions = Set.copyOf(value);
            return this;
        }

        /** Also accepts a voucher without a nonce, while it has not expired. */
        public Builder acceptNonceless() {
            acceptsNonceless = true;
            return this;
        }

        /** Lets a pledge without a clock accept a nonceless voucher whose expiry it cannot check. */
        public Builder ignoreExpiryWithoutClock() {
            ignoresExpiryWithoutClock = true;
            return this;
        }

        /** How long to keep asking a registrar that says "not yet". */
        public Builder patience(Duration value) {
            patience = value;
            return this;
        }

        public Builder observer(Observer value) {
            observer = value;
            return this;
        }

        public Pledge build() {
            return new Pledge(new Profile(
                    idevid,
                    masaAnchors,
                    format,
                    clock,
                    naming,
                    assertions,
                    acceptsNonceless,
                    ignoresExpiryWithoutClock,
                    patience,
                    observer));
        }
    }
}
