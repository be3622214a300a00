package org.vouchsafe.pledge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.vouchsafe.pledge.VoucherChecks.demand;
import static org.vouchsafe.sztp.ProgressType.BOOTSTRAP_COMPLETE;
import static org.vouchsafe.sztp.ProgressType.BOOTSTRAP_INITIATED;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.router.Router;
import org.vouchsafe.sztp.BootImage;
import org.vouchsafe.sztp.Keystore;
import org.vouchsafe.sztp.OnboardingInformation;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.ProgressType;

/**
 * Applies trusted onboarding information, and reports progress (RFC 8572 section 5.6). After an error, the
 * configuration is rolled back.
 */
record SztpOnboarding(
        Firmware firmware, Router router, InstalledImage image, Origin origin, BootstrapLink.Received received) {
    private static final Pattern CERTIFICATE =
            Pattern.compile("-----BEGIN CERTIFICATE-----[A-Za-z0-9+/=\\s]++-----END CERTIFICATE-----");

    /** Where the information came from. Only a trusted server gets reports. */
    record Origin(Optional<BootstrapLink> trustedServer, Optional<Path> media) {}

    /** Parses data from the server, and reports a parsing error if that fails. */
    <T> T parsing(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (MalformedException | VerificationException e) {
            reportOptional(BOOTSTRAP_INITIATED, "");
            reportOptional(ProgressType.PARSING_ERROR, requireNonNull(e.getMessage()));
            throw e;
        }
    }

    /** Empty if the device installed a boot image and has to start again. */
    Optional<Bootstrapped> apply(OnboardingInformation information) {
        reportRequired(BOOTSTRAP_INITIATED);
        reportOptional(ProgressType.PARSING_INITIATED, "");
        reportOptional(ProgressType.PARSING_COMPLETE, "");
        if (information.bootImage().filter(this::install).isPresent()) {
            reportOptional(ProgressType.BOOT_IMAGE_INSTALLED_REBOOTING, image.name() + " " + image.version());
            firmware.logStep("installed " + image.name() + " " + image.version() + "; rebooting");
            return Optional.empty();
        }
        Router.Checkpoint before = router.checkpoint();
        try {
            information.preScript().ifPresent(script -> run("PRE_SCRIPT", script));
            Bootstrapped done = information.configuration().isPresent()
                    ? step("CONFIG", () -> configure(information))
                    : outcome(information);
            information.postScript().ifPresent(script -> run("POST_SCRIPT", script));
            reportRequired(BOOTSTRAP_COMPLETE);
            return Optional.of(done);
        } catch (RuntimeException e) {
            before.restore();
            throw e;
        }
    }

    /** Runs a step and reports its progress. {@code name} is the prefix of the step's progress types. */
    private <T> T step(String name, Supplier<T> work) {
        reportOptional(ProgressType.valueOf(name + "_INITIATED"), "");
        try {
            T result = work.get();
            reportOptional(ProgressType.valueOf(name + "_COMPLETE"), "");
            return result;
        } catch (BootstrapException | MalformedException | VerificationException e) {
            throw failed(ProgressType.valueOf(name + "_ERROR"), e);
        }
    }

    private BootstrapException failed(ProgressType error, RuntimeException cause) {
        reportOptional(error, requireNonNull(cause.getMessage()));
        return new BootstrapException(error + ": " + cause.getMessage());
    }

    /** Installs the image unless it is already running, and returns whether it did. */
    private boolean install(BootImage wanted) {
        reportOptional(ProgressType.BOOT_IMAGE_INITIATED, "");
        if (image.is(wanted)) {
            reportOptional(ProgressType.BOOT_IMAGE_COMPLETE, "");
            return false;
        }
        reportOptional(
                ProgressType.BOOT_IMAGE_MISMATCH, "the device is running " + image.name() + " " + image.version());
        try {
            image.install(wanted, firmware, origin.media());
            return true;
        } catch (BootstrapException e) {
            throw failed(ProgressType.BOOT_IMAGE_ERROR, e);
        }
    }

    private void run(String name, Bytes script) {
        String word = name.toLowerCase(Locale.ROOT).replace('_', '-');
        firmware.profile().observer().artifact(word, script);
        firmware.logStep("got a " + word + " of " + script.length() + " bytes, which the simulator does not run");
        step(name, () -> {
            SztpDevice.ScriptResult result = firmware.scripts().apply(script);
            if (result == SztpDevice.ScriptResult.ERROR) {
                throw new BootstrapException("the script failed");
            } else if (result == SztpDevice.ScriptResult.WARNING) {
                reportOptional(ProgressType.valueOf(name + "_WARNING"), "the script ended with a warning");
            }
            return result;
        });
    }

    private Bootstrapped configure(OnboardingInformation information) {
        OnboardingInformation.Configuration configuration =
                information.configuration().orElseThrow();
        Bytes file = configuration.content();
        firmware.profile().observer().artifact("configuration", file);
        if (!InterfaceConfig.isYang(file)) {
            firmware.logStep("got " + file.length()
                    + " bytes of configuration in a vendor's syntax, which the simulator keeps without parsing");
            return outcome(information);
        }
        List<String> ignored = new ArrayList<>(
                router.configure(file, configuration.handling() == OnboardingInformation.Handling.REPLACE));
        ignored.removeAll(Keystore.NODES);
        if (!ignored.isEmpty()) {
            reportOptional(ProgressType.CONFIG_WARNING, "not implemented: " + String.join(", ", ignored));
        }
        firmware.logStep(
                "committed the configuration" + (ignored.isEmpty() ? "" : ", without " + String.join(", ", ignored)));
        return outcome(information);
    }

    /** The LDevID is in the keystore of YANG data, or as PEM in any of the files. */
    private Bootstrapped outcome(OnboardingInformation information) {
        Optional<Bytes> file = information.configuration().map(OnboardingInformation.Configuration::content);
        Function<String, List<Cert>> under = node -> file.filter(InterfaceConfig::isYang)
                .map(yang -> Keystore.certificatesIn(yang, node))
                .orElse(List.of());
        List<Cert> kept = under.apply(Keystore.KEYSTORE);
        Optional<Credential> ldevid = received.key().flatMap(key -> {
            List<Cert> offered = Stream.concat(
                            kept.stream(), information.files().flatMap(SztpOnboarding::pemIn))
                    .distinct()
                    .limit(PathBuilder.MAX_CARRIED)
                    .toList();
            Optional<Cert> own = offered.stream()
                    .filter(each -> each.key().equals(key.publicKey()))
                    .findFirst();
            demand(
                    own.isPresent() || kept.isEmpty(),
                    "the certificate in the keystore does not match the key of the CSR");
            return own.map(leaf -> new Credential(
                    key,
                    PathBuilder.ignoringTime(List.of())
                            .asFarAsCarried(leaf, offered)
                            .certificates()));
        });
        ldevid.ifPresent(own -> firmware.logStep("has the LDevID " + own.certificate()));
        return new Bootstrapped(file, ldevid, under.apply(Keystore.TRUSTSTORE));
    }

    private static Stream<Cert> pemIn(Bytes file) {
        return CERTIFICATE
                .matcher(new String(file.toArray(), ISO_8859_1)
                        .replace("\\n", "\n")
                        .replace("&#10;", "\n"))
                .results()
                .flatMap(found -> KeyFiles.certificates(Bytes.utf8(found.group())).stream());
    }

    /** Sends a report that the server must accept. This applies to the first and the last report. */
    private void reportRequired(ProgressType type) {
        origin.trustedServer().ifPresent(server -> {
            server.report(new ProgressReport(type, Optional.empty(), List.of(), List.of()));
            firmware.logStep("reported " + type);
        });
    }

    /** Sends any other report, if the reporting level requires it. A failure to send it is not fatal. */
    private void reportOptional(ProgressType type, String message) {
        if (origin.trustedServer().isEmpty()
                || !(type.isAlwaysReported() || received.data().verbose())) {
            return;
        }
        try {
            origin.trustedServer()
                    .get()
                    .report(new ProgressReport(
                            type,
                            Optional.of(SafeText.of(message)).filter(text -> !text.isEmpty()),
                            List.of(),
                            List.of()));
        } catch (BootstrapException | VerificationException | UncheckedIOException lost) {
            firmware.logStep("could not report " + type + ": " + lost.getMessage());
        }
    }
}
