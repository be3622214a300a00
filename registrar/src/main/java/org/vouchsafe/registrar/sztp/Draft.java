package org.vouchsafe.registrar.sztp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.ByteOrderMark;
import org.vouchsafe.interfaces.InterfaceConfig;
import org.vouchsafe.sztp.BootImage;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.OnboardingInformation;

/** Conveyed information whose files are templates. It fills them in for each device and checks the result. */
final class Draft {
    private static final String CONFIGURATION = "the configuration";

    /** Limits the certificate placeholders, since each expands to several KiB when the device requests its data. */
    private static final int MOST_MARKERS = 16;

    private final ConveyedInformation given;
    private final Map<Bytes, Template> scripts = new LinkedHashMap<>();
    private final Optional<Template> configuration;
    private final boolean isYang;
    private final boolean takesLdevid;
    private final Set<String> warnings = new LinkedHashSet<>();
    private Bytes lastChecked = Bytes.EMPTY;

    Draft(ConveyedInformation given, boolean hasValues) {
        this.given = given;
        takesLdevid = takesLdevid(given);
        Optional<OnboardingInformation> onboarding =
                given instanceof OnboardingInformation it ? Optional.of(it) : Optional.empty();
        Optional<Bytes> file = onboarding
                .flatMap(OnboardingInformation::configuration)
                .map(OnboardingInformation.Configuration::content);
        isYang = file.filter(InterfaceConfig::isYang).isPresent();
        configuration = file.map(content -> isYang ? ByteOrderMark.strip(content) : content)
                .map(content -> template(CONFIGURATION, content, Syntax.ofConfiguration(content), hasValues));
        onboarding
                .flatMap(OnboardingInformation::preScript)
                .ifPresent(script -> scripts.put(script, template("the pre-script", script, Syntax.SCRIPT, hasValues)));
        onboarding
                .flatMap(OnboardingInformation::postScript)
                .ifPresent(
                        script -> scripts.put(script, template("the post-script", script, Syntax.SCRIPT, hasValues)));
        onboarding.flatMap(OnboardingInformation::bootImage).ifPresent(this::judge);
    }

    /** The names that need a value, each once. */
    List<String> names() {
        return Stream.concat(configuration.stream(), scripts.values().stream())
                .flatMap(Template::names)
                .distinct()
                .toList();
    }

    /** Warnings about the templates and about the files generated from them so far. */
    List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Whether the configuration is YANG data, which {@link #check} validates. */
    boolean isChecked() {
        return isYang;
    }

    ConveyedInformation fill(String serial, Map<String, String> values) {
        return given instanceof OnboardingInformation onboarding
                ? onboarding.map(
                        script -> requireNonNull(scripts.get(script)).fill(serial, values),
                        file -> configuration.orElseThrow().fill(serial, values))
                : given;
    }

    /** Throws a {@link MalformedException} that identifies the invalid node. */
    void check(ConveyedInformation filled) {
        if (takesLdevid(filled) != takesLdevid) {
            throw new MalformedException(
                    "a value must not contain ietf-interfaces, ietf-keystore or ietf-truststore here, because that changes whether the device gets an LDevID");
        }
        if (isYang && filled instanceof OnboardingInformation onboarding) {
            Bytes file = onboarding.configuration().orElseThrow().content();
            if (!file.equals(lastChecked)) {
                InterfaceConfig.read(file).otherNodes().stream()
                        .limit(20)
                        .forEach(node -> warnings.add("The node " + SafeText.quoted(node)
                                + " was not checked: only interface configuration is validated."));
                lastChecked = file;
            }
        }
    }

    private static boolean takesLdevid(ConveyedInformation information) {
        return information instanceof OnboardingInformation onboarding
                && new CertificatePlaces(onboarding).takeLdevid();
    }

    private Template template(String name, Bytes file, Syntax syntax, boolean hasValues) {
        Template template = new Template(name, file, syntax, hasValues);
        String text = Template.latin1(file);
        if (template.markers() > MOST_MARKERS) {
            throw new MalformedException(
                    name + " has {{ldevid}} or {{domain-cas}} more than " + MOST_MARKERS + " times");
        }
        if (!template.unfilled().isEmpty()) {
            warnings.add("In " + name + ", {{" + template.unfilled().iterator().next()
                    + "}} looks like a placeholder, but no values were given. It is left unchanged.");
        }
        if (!TextFiles.encodingOf(file).equals(UTF_8)) {
            if (hasValues) {
                throw new MalformedException(name + " is in UTF-16 or UTF-32. Save it as UTF-8");
            }
            warnings.add("Most devices cannot read " + name + ", which is in UTF-16 or UTF-32. Save it as UTF-8.");
        } else if (!ByteOrderMark.strip(file).equals(file)) {
            warnings.add("There is a byte order mark (BOM) at the start of " + name
                    + ", and the device may treat it as text. Save the file as UTF-8 without a BOM.");
        }
        if (syntax == Syntax.SCRIPT && text.contains("\r\n")) {
            warnings.add("There are Windows line endings (CRLF) in " + name
                    + ". Shells do not accept them, so save the file with LF line endings.");
        }
        return template;
    }

    private void judge(BootImage image) {
        if (image.osName().isEmpty() || image.osVersion().isEmpty()) {
            warnings.add(
                    "The boot image lacks os-name or os-version, so a device cannot tell that it already runs it.");
        }
        if (image.sha256().isEmpty() && !image.downloadUris().isEmpty()) {
            warnings.add(
                    "The boot image has no SHA-256 hash, so it is protected only by the vendor's signature, if it has one.");
        }
    }
}
