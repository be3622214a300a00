package org.vouchsafe.sztp;

import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** How a device is to set itself up, in this order (RFC 8572 section 5.6). */
public record OnboardingInformation(
        Optional<BootImage> bootImage,
        Optional<Bytes> preScript,
        Optional<Configuration> configuration,
        Optional<Bytes> postScript)
        implements ConveyedInformation {
    static final String ROOT = MODULE + ":onboarding-information";

    /** Whether the new configuration is merged with the device's existing configuration or replaces it. */
    public enum Handling {
        MERGE,
        REPLACE
    }

    /** The content is opaque to SZTP. */
    public record Configuration(Handling handling, Bytes content) {}

    static OnboardingInformation read(NodeReader node) {
        Optional<Handling> handling = node.choice("configuration-handling", Handling.class);
        Optional<Bytes> content = node.binary("configuration");
        if (handling.isPresent() != content.isPresent()) {
            throw new MalformedException("configuration and configuration-handling have to be given together");
        }
        return new OnboardingInformation(
                node.container("boot-image", BootImage::read),
                node.binary("pre-configuration-script"),
                content.map(bytes -> new Configuration(handling.orElseThrow(), bytes)),
                node.binary("post-configuration-script"));
    }

    /** Returns a copy with a function applied to each script and to the configuration. */
    public OnboardingInformation map(UnaryOperator<Bytes> ofScript, UnaryOperator<Bytes> ofConfiguration) {
        return new OnboardingInformation(
                bootImage,
                preScript.map(ofScript),
                configuration.map(old -> new Configuration(old.handling, ofConfiguration.apply(old.content))),
                postScript.map(ofScript));
    }

    /** The scripts and the configuration. */
    public Stream<Bytes> files() {
        return Stream.of(preScript, configuration.map(Configuration::content), postScript)
                .flatMap(Optional::stream);
    }

    @Override
    public Item.Members document() {
        return new NodeWriter()
                .put("boot-image", bootImage.map(BootImage::write))
                .put("configuration-handling", configuration.map(Configuration::handling))
                .put("pre-configuration-script", preScript)
                .put("configuration", configuration.map(Configuration::content))
                .put("post-configuration-script", postScript)
                .asRoot(ROOT);
    }
}
