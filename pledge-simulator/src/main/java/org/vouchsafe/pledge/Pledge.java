package org.vouchsafe.pledge;

import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;

/**
 * A simulated device in its factory state. Each call is a new attempt, so the same pledge can be onboarded repeatedly.
 */
public final class Pledge {
    private final Profile profile;

    private Pledge(Profile profile) {
        this.profile = profile;
    }

    /** How a pledge's voucher request identifies the registrar that it is connected to. */
    public enum Naming {
        CERTIFICATE,
        PUBLIC_KEY,
        PUBLIC_KEY_SHA256
    }

    /** How a pledge gets and renews its LDevID. */
    public enum EnrollmentProtocol {
        EST,
        /** BRSKI-AE (RFC 9733), over HTTPS. It is not used in responder mode. */
        CMP
    }

    /**
     * Returns a builder for a device with this IDevID.
     *
     * @param masaAnchors the trust anchors that the manufacturer built in for verifying vouchers
     */
    public static Builder builder(Credential idevid, List<Cert> masaAnchors) {
        idevid.key().algorithm().keyType().requireClassical("an IDevID");
        if (idevid.certificate().subject().serialNumber().isEmpty()) {
            throw new MalformedException("the IDevID " + idevid.certificate() + " has no serialNumber in its subject");
        }
        return new Builder(idevid, masaAnchors);
    }

    /**
     * Returns a builder for a device for which only the LDevID is available. It has no trust anchors for vouchers, so
     * it can only re-enroll.
     */
    public static Builder builder(Membership member) {
        return new Builder(member.ldevid(), List.of());
    }

    public String serialNumber() {
        return profile.serial();
    }

    public Credential idevid() {
        return profile.idevid();
    }

    /**
     * Requests a voucher, verifies it and reports the voucher status, but does not enroll.
     *
     * @throws OnboardingException on failure, with the stage and the cause
     */
    public Imprint imprint(URI registrar) {
        try (Attempt attempt = new Attempt(profile, registrar, List.of())) {
            return attempt.imprint();
        }
    }

    /**
     * Runs all of BRSKI: gets a voucher, enrolls, and reports the enrollment status using the new LDevID.
     *
     * @throws OnboardingException on failure, with the stage and the cause
     */
    public Enrolled onboard(URI registrar) {
        try (Attempt attempt = new Attempt(profile, registrar, List.of())) {
            return attempt.enroll(attempt.imprint());
        }
    }

    /**
     * Onboards through the manufacturer's cloud registrar, which directs the pledge to the owner's registrar or EST
     * server.
     *
     * @param anchors the built-in trust anchors for the cloud registrar's TLS certificate
     * @throws OnboardingException on failure, with the stage and the cause
     */
    public Enrolled onboardViaCloud(URI cloudRegistrar, List<Cert> anchors) {
        if (anchors.isEmpty()) {
            throw new IllegalArgumentException(
                    "a cloud registrar needs at least one trust anchor, because it is never trusted provisionally");
        }
        try (Attempt attempt = new Attempt(profile, cloudRegistrar, anchors)) {
            return attempt.enroll(attempt.imprint());
        }
    }

    /** Returns a builder for this device as a router that bootstraps with SZTP (RFC 8572) instead of BRSKI. */
    public SztpDevice.Builder sztp() {
        return new SztpDevice.Builder(profile);
    }

    /** Listens for a registrar-agent in responder mode (BRSKI-PRM). This mode always uses JWS. */
    public Listening listen(InetSocketAddress address) {
        return new Listening(profile, address);
    }

    /**
     * Tries each registrar in turn until one succeeds (RFC 8995 section 4.1). After each round it pauses, and the pause
     * doubles up to an hour. It gives up when the total of the pauses would exceed {@link Builder#patience(Duration)}.
     *
     * @throws OnboardingException the failure of the last attempt
     * @throws IllegalArgumentException if the list is empty
     */
    public Enrolled onboardAtAny(List<URI> registrars) {
        if (registrars.isEmpty()) {
            throw new IllegalArgumentException("there is no registrar to try: specify at least one");
        }
        Duration waited = Duration.ZERO;
        for (int tries = 1; ; tries++) {
            try {
                return onboard(registrars.get((tries - 1) % registrars.size()));
            } catch (OnboardingException failed) {
                Duration pause =
                        Duration.ofSeconds(tries % registrars.size() == 0 ? Math.min(waited.toSeconds() + 1, 3600) : 0);
                waited = waited.plus(pause);
                if (waited.compareTo(profile.patience()) > 0) {
                    throw failed;
                }
                profile.observer()
                        .step("failed " + failed.getMessage() + "; trying again in " + pause.toSeconds() + " s");
                Conversation.pause(failed.stage(), pause);
            }
        }
    }

    /**
     * Gets a new LDevID for a new key, authenticating with the current LDevID (RFC 7030 section 4.2.2).
     *
     * @throws OnboardingException on failure, with the stage and the cause
     */
    public Enrolled reenroll(URI registrar, Enrolled current) {
        Membership next = reenroll(registrar, new Membership(current.ldevid(), current.domainCas()), issued -> {});
        return new Enrolled(current.imprint(), next.ldevid(), next.domainCas());
    }

    /**
     * Re-enrolls from the state that a device has stored. The registrar must chain to the current domain CA
     * certificates, which are then fetched again.
     *
     * @param keep receives the result before the status report is sent, so that a failed report does not lose the new
     *     key
     * @throws OnboardingException on failure, with the stage and the cause
     */
    public Membership reenroll(URI registrar, Membership current, Consumer<Membership> keep) {
        try (Conversation server =
                new Conversation(profile, registrar, current.ldevid().withoutRoot())) {
            return new Enrolling(profile, server).reenroll(current, keep);
        }
    }

    /**
     * Configures a pledge. By default it uses CMS (or COSE over CoAP) and the system clock, accepts only vouchers with
     * a nonce, accepts any assertion, and waits up to five minutes for a registrar.
     */
    public static final class Builder {
        private final Credential idevid;
        private final List<Cert> masaAnchors;
        private Optional<Format> format = Optional.empty();
        private Optional<InstantSource> clock = Optional.of(InstantSource.system());
        private Naming naming = Naming.CERTIFICATE;
        private EnrollmentProtocol enrollment = EnrollmentProtocol.EST;
        private Set<Assertion> assertions = EnumSet.allOf(Assertion.class);
        private boolean acceptsNonceless;
        private boolean ignoresExpiryWithoutClock;
        private List<Crl> crls = List.of();
        private Conduct conduct;
        private Duration patience = Duration.ofMinutes(5);
        private Observer observer = Observer.NONE;

        private Builder(Credential idevid, List<Cert> masaAnchors) {
            this.idevid = idevid;
            this.masaAnchors = List.copyOf(masaAnchors);
            conduct = Conduct.honest(idevid);
        }

        public Builder format(Format value) {
            format = Optional.of(value);
            return this;
        }

        public Builder clock(InstantSource value) {
            clock = Optional.of(value);
            return this;
        }

        /**
         * Simulates a device without a clock, which ignores validity dates in certificates and sends no timestamps
         * (RFC 8995 section 2.6.1).
         */
        public Builder withoutClock() {
            clock = Optional.empty();
            return this;
        }

        public Builder naming(Naming value) {
            naming = value;
            return this;
        }

        public Builder enrollment(EnrollmentProtocol value) {
            enrollment = value;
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

        /** Sets the CRLs that the device has. Without them, a voucher that requires revocation checks is refused. */
        public Builder crls(List<Crl> value) {
            crls = List.copyOf(value);
            return this;
        }

        /**
         * Makes the pledge misbehave in one way. {@code factory} is the device's manufacturer, if its CA key is
         * available.
         */
        public Builder misbehave(Misbehaviour misbehaviour, Optional<Factory> factory) {
            conduct = Conduct.of(
                    misbehaviour,
                    idevid,
                    factory,
                    clock.orElse(InstantSource.system()).instant());
            return this;
        }

        /** Sets how long to keep retrying when a registrar defers a request. */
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
                    enrollment,
                    assertions,
                    acceptsNonceless,
                    ignoresExpiryWithoutClock,
                    crls,
                    conduct,
                    patience,
                    observer));
        }
    }
}
