package org.vouchsafe.registrar.sztp;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.RedirectInformation;

/**
 * A staged device. Its content can be megabytes in size, and is read separately with {@link StagedDevices#contentOf}.
 *
 * @param size of its content as stored, in bytes
 */
public record Staged(Key key, Summary summary, long size, String actor, Instant time) {
    /** The serial number is as the operator gave it, and may be a label. */
    public record Key(String serial, String manufacturer) {}

    /**
     * The data that a device receives.
     *
     * @param verbose whether it is to report every step
     */
    public record Content(ConveyedInformation information, boolean verbose) {
        /** Empty for a redirect. */
        public Optional<OnboardingInformation> onboarding() {
            return information instanceof OnboardingInformation onboarding ? Optional.of(onboarding) : Optional.empty();
        }
    }

    /**
     * A summary that is safe to show to any role. Image URIs are left out because a URI may contain a password.
     *
     * @param contents a few words for each part
     */
    public record Summary(List<String> contents, boolean hasConfiguration) {
        static Summary of(ConveyedInformation information) {
            if (information instanceof RedirectInformation redirect) {
                return new Summary(
                        redirect.servers().stream()
                                .map(server -> "redirect to " + server.url())
                                .toList(),
                        false);
            }
            OnboardingInformation onboarding = (OnboardingInformation) information;
            List<String> contents = Stream.of(
                            onboarding
                                    .bootImage()
                                    .map(image -> Stream.of(
                                                    Optional.of("boot image"), image.osName(), image.osVersion())
                                            .flatMap(Optional::stream)
                                            .collect(joining(" "))),
                            onboarding.preScript().map(script -> "pre-script"),
                            onboarding
                                    .configuration()
                                    .map(file -> "configuration (" + Values.word(file.handling()) + ")"),
                            onboarding.postScript().map(script -> "post-script"))
                    .flatMap(Optional::stream)
                    .toList();
            return new Summary(contents, onboarding.configuration().isPresent());
        }
    }
}
