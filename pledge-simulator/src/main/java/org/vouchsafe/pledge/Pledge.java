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

    /** How a pledge gets and renews its LDevID. */
    public enum EnrollmentProtocol {
        EST,
        /** BRSKI-AE (RFC 9733), over HTTPS. A pledge that waits for an agent does not use it. */
        CMP
    }

    /**
     * Starts to describe a device.
     *
     * @param masaAnchors what its manufacturer built in for verifying vouchers
     */
    public static Builder builder(Credential idevid, List<Cert> masaAnchors) {
        idevid.key().algorithm().keyType().requireClassical("an IDevID");
        if (idevid.certificate().subject().serialNumber().isEmpty()) {
            throw new MalformedException("the IDevID " + idevid.certificate() + " has no serialNumber in its subject");
        }
        return new Builder(idevid, masaAnchors);
    }

    /** Starts to describe a device of which only the LDevID is at hand. It trusts no voucher, so can only re-enroll. */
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
     * Asks for a voucher, verifies it and reports its status, but does not enroll.
     *
     * @throws OnboardingException naming the stage and the cause
     */
    public Imprint imprint(URI registrar) {
        try (Attempt attempt = new Attempt(profile, registrar, List.of())) {
            return attempt.imprint();
        }
    }

    /**
     * The whole of BRSKI: voucher, enrollment, and a first use of the LDevID.
     *
     * @throws OnboardingException naming the stage and the cause
     */
    public Enrolled onboard(URI registrar) {
        try (Attempt attempt = new Attempt(profile, registrar, List.of())) {
            return attempt.enroll(attempt.imprint());
        }
    }

    /**
     * Calls its manufacturer's cloud registrar, and goes where that sends it: to a registrar, or to an EST server.
     *
     * @param anchors those built in for that registrar's TLS certificate
     * @throws OnboardingException naming the stage and the cause
     */
    public Enrolled onboardViaCloud(URI cloudRegistrar, List<Cert> anchors) {
        if (anchors.isEmpty()) {
            throw new IllegalArgumentException("a cloud registrar is never trusted provisionally");
        }
        try (Attempt attempt = new Attempt(profile, cloudRegistrar, anchors)) {
            return attempt.enroll(attempt.imprint());
        }
    }

    /** Starts to describe this device as a router that bootstraps by SZTP (RFC 8572), in place of BRSKI. */
    public SztpDevice.Builder sztp() {
        return new SztpDevice.Builder(profile);
    }

    /** Waits for an agent, in responder mode, whose objects are always JWS. */
    public Listening listen(InetSocketAddress address) {
        return new Listening(profile, address);
    }

    /**
     * Tries each registrar in turn, and then all again after a pause that doubles, up to an hour, until one succeeds or
     * the pauses would outlast its patience (RFC 8995 section 4.1).
     *
     * @throws OnboardingException that of the last attempt
     * @throws IllegalArgumentException if the list is empty
     */
    public Enrolled onboardAtAny(List<URI> registrars) {
        if (registrars.isEmpty()) {
            throw new IllegalArgumentException("there is no registrar to try: name at least one");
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
     * Gets a new LDevID, for a new key, with the current one (RFC 7030 section 4.2.2).
     *
     * @throws OnboardingException naming the stage and the cause
     */
    public Enrolled reenroll(URI registrar, Enrolled current) {
        Membership next = reenroll(registrar, new Membership(current.ldevid(), current.domainCas()), issued -> {});
        return new Enrolled(current.imprint(), next.ldevid(), next.domainCas());
    }

    /**
     * The same from what a device has stored. The domain's CAs are fetched anew, from a registrar under the present ones.
     *
     * @param keep gets the outcome before it is reported, so that a report that fails does not lose the new key
     * @throws OnboardingException naming the stage and the cause
     */
    public Membership reenroll(URI registrar, Membership current, Consumer<Membership> keep) {
        try (Conversation server =
                new Conversation(profile, registrar, current.ldevid().withoutRoot())) {
            return new Enrolling(profile, server).reenroll(current, keep);
        }
    }

    /** By default: CMS (over CoAP, COSE), the system's clock, vouchers with a nonce and any assertion, and five minutes of patience. */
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

        /** Ignores every time in certificates, and sends none (RFC 8995 section 2.6.1). */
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

        /** The revocation lists that it has. A voucher that demands revocation checks is refused without them. */
        public Builder crls(List<Crl> value) {
            crls = List.copyOf(value);
            return this;
        }

        /** Makes it do one thing wrong. The factory is its manufacturer, if that one's key is at hand. */
        public Builder misbehave(Misbehaviour misbehaviour, Optional<Factory> factory) {
            conduct = Conduct.of(
                    misbehaviour,
                    idevid,
                    factory,
                    clock.orElse(InstantSource.system()).instant());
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
