package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Seal;
import org.vouchsafe.router.Router;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.DhcpOption;
import org.vouchsafe.sztp.Encryption;
import org.vouchsafe.sztp.Media;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.RedirectInformation;

/** One pass of a device through its sources, and through their redirects (RFC 8572 sections 5.2 to 5.5). */
final class SztpSearch {
    private static final int MAX_DEPTH = 10;
    private static final int MOST_SERVERS = 100;

    private final Firmware firmware;
    private final Router router;
    private final InstalledImage image;
    private final Set<String> failures = new LinkedHashSet<>();
    private int lastStatus;
    private int visits;

    SztpSearch(Firmware firmware, Router router, InstalledImage image) {
        this.firmware = firmware;
        this.router = router;
        this.image = image;
    }

    /** The result of applying onboarding information. {@code done} is empty if the device has to reboot first. */
    record End(Optional<Bootstrapped> done) {}

    End through(List<BootstrapSource> sources) {
        return first(sources, source -> source.visit(this))
                .orElseThrow(() -> new BootstrapException(
                        lastStatus,
                        failures.isEmpty()
                                ? "the device has no source of bootstrapping data"
                                : String.join("; ", failures)));
    }

    Optional<End> builtIn(RedirectInformation.Server server) {
        return visit(server.url(), firmware.serverAnchors(), false, 0);
    }

    Optional<End> dhcp(Bytes option) {
        return attempt(
                "DHCP",
                () -> follow(
                        DhcpOption.read(
                                option, fault -> firmware.logStep("skipping an entry in the DHCP option: " + fault)),
                        false,
                        0));
    }

    Optional<End> media(Path folder) {
        return attempt("the media", () -> {
            List<BootstrappingData> found =
                    Media.read(folder, firmware.profile().serial());
            if (found.isEmpty()) {
                throw new BootstrapException("there is no bootstrapping data for "
                        + SafeText.quoted(firmware.profile().serial()));
            }
            return first(
                    found,
                    data -> attempt(
                            "the media",
                            () -> take(
                                    new BootstrapLink.Received(data, Optional.empty(), Optional.empty()),
                                    new SztpOnboarding.Origin(Optional.empty(), Optional.of(folder)),
                                    0)));
        });
    }

    /** The trust anchors in a redirect are used only if the redirect itself is trusted. */
    private Optional<End> follow(RedirectInformation redirect, boolean trusted, int depth) {
        if (depth >= MAX_DEPTH) {
            throw new BootstrapException("there are more than " + MAX_DEPTH + " redirects in a row");
        }
        return first(redirect.servers(), server -> {
            List<Cert> anchors = trusted ? server.trustAnchor() : List.of();
            return visit(server.url(), anchors, !anchors.isEmpty(), depth + 1);
        });
    }

    private Optional<End> visit(URI server, List<Cert> anchors, boolean mustTrust, int depth) {
        return attempt(
                server.toString(),
                () -> first(
                        addressesOf(server),
                        address -> attempt(server.toString(), () -> {
                            if (++visits > MOST_SERVERS) {
                                throw new BootstrapException("the device has already contacted " + MOST_SERVERS
                                        + " servers, which is the limit");
                            }
                            try (BootstrapLink link =
                                    new BootstrapLink(firmware, server, address, anchors, mustTrust)) {
                                firmware.logStep("connected to " + server
                                        + (link.isTrusted()
                                                ? ", which is trusted"
                                                : ", which is not trusted; asking for signed data"));
                                return take(
                                        link.fetch(image),
                                        new SztpOnboarding.Origin(
                                                Optional.of(link).filter(BootstrapLink::isTrusted), Optional.empty()),
                                        depth);
                            }
                        })));
    }

    /** For signed data, only the signature decides whether it is trusted, even if it comes from a trusted server. */
    private Optional<End> take(BootstrapLink.Received received, SztpOnboarding.Origin origin, int depth) {
        SztpOnboarding onboarding = new SztpOnboarding(firmware, router, image, origin, received);
        ConveyedArtifact artifact = onboarding.parsing(() -> ConveyedArtifact.read(Encryption.decrypt(
                received.data().conveyedInformation(), firmware.profile().idevid())));
        firmware.profile()
                .observer()
                .artifact("conveyed-information.cms", received.data().conveyedInformation());
        Optional<String> whyUntrusted = artifact.seal().isPresent()
                ? faultOf(artifact.seal().get(), received)
                : Optional.of("it is not signed, and its source is not trusted")
                        .filter(any -> origin.trustedServer().isEmpty());
        ConveyedInformation information =
                whyUntrusted.isEmpty() ? onboarding.parsing(artifact::information) : artifact.information();
        if (information instanceof RedirectInformation redirect) {
            firmware.logStep(whyUntrusted
                    .map(why -> "following a redirect without its trust anchors, since " + why)
                    .orElse("following a trusted redirect"));
            whyUntrusted
                    .filter(any -> artifact.seal().isPresent())
                    .ifPresent(why -> failures.add("a redirect is not trusted: " + SafeText.of(why)));
            return follow(redirect, whyUntrusted.isEmpty(), depth);
        } else if (whyUntrusted.isPresent()) {
            throw new BootstrapException("the onboarding information is refused: " + whyUntrusted.get());
        }
        return Optional.of(new End(onboarding.apply((OnboardingInformation) information)));
    }

    private Optional<String> faultOf(Seal seal, BootstrapLink.Received received) {
        try {
            new SignedDataChecks(firmware).require(seal, received.data(), received.nonce());
            return Optional.empty();
        } catch (MalformedException | VerificationException e) {
            return Optional.of(requireNonNull(e.getMessage()));
        }
    }

    /** Records any failure at one source or server, so that the device can continue with the next. */
    private Optional<End> attempt(String place, Supplier<Optional<End>> work) {
        try {
            return work.get();
        } catch (BootstrapException | MalformedException | VerificationException | UncheckedIOException e) {
            lastStatus =
                    e instanceof BootstrapException refused ? refused.status().orElse(0) : 0;
            String failure = SafeText.of(
                    e instanceof UncheckedIOException ? String.valueOf(e.getMessage()) : place + ": " + e.getMessage());
            failures.add(failure);
            firmware.logStep("failed at " + failure);
            return Optional.empty();
        }
    }

    private static <T> Optional<End> first(List<T> places, Function<T, Optional<End>> visit) {
        for (T place : places) {
            Optional<End> end = visit.apply(place);
            if (end.isPresent()) {
                return end;
            }
        }
        return Optional.empty();
    }

    private static List<InetAddress> addressesOf(URI server) {
        try {
            return List.of(InetAddress.getAllByName(server.getHost()));
        } catch (UnknownHostException e) {
            throw new BootstrapException("no such host");
        }
    }
}
