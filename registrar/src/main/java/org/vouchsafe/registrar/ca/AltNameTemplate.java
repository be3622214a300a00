package org.vouchsafe.registrar.ca;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Locale;
import org.vouchsafe.crypto.CertExtension.AltName;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;

/**
 * A subject alternative name such as {@code dns:{serial}.devices.example}. Substituted values are sanitized so that
 * they cannot extend beyond their DNS label or URI path segment.
 */
record AltNameTemplate(AltName.Type type, TextTemplate template) {
    private static final String LABEL = "[a-z0-9]([a-z0-9-]*[a-z0-9])?";
    private static final String HOST = "(?i)" + LABEL + "(\\." + LABEL + ")*";

    /** A DNS label has at most 63 characters, and this limit leaves some of them for the template's fixed text. */
    private static final int LONGEST_VALUE = 48;

    private static final Holder LONGEST_DEVICE =
            new Holder("m", List.of("s".repeat(LONGEST_VALUE)), Bytes.of(new byte[20]));

    static AltNameTemplate parse(String text) {
        String[] parts = text.split(":", 2);
        if (parts.length < 2) {
            throw new MalformedException(SafeText.quoted(text) + " does not start with dns:, uri:, email: or upn:");
        }
        AltNameTemplate parsed = new AltNameTemplate(
                Values.choice(parts[0].strip(), AltName.Type.class), new TextTemplate(parts[1].strip()));
        if (!parsed.isWellFormed(parsed.fill(LONGEST_DEVICE).value())) {
            throw new MalformedException(SafeText.quoted(text) + " would not produce a valid name of that type");
        }
        return parsed;
    }

    AltName fill(Holder device) {
        return new AltName(
                type,
                template.fill(
                        device, type == AltName.Type.URI ? AltNameTemplate::asSegment : AltNameTemplate::asLabel));
    }

    private boolean isWellFormed(String name) {
        return switch (type) {
            case DNS -> name.matches(HOST) && !name.matches(".*[^.]{64}.*") && name.length() <= 253;
            case EMAIL, UPN -> name.matches("[\\w.+$-]+@" + HOST);
            case URI -> name.matches("[A-Za-z][A-Za-z0-9+.-]*:[\\w.~:/?#@!$&'()*+,;=%-]+");
        };
    }

    private static String asLabel(String value) {
        String plain =
                value.replaceAll("[^A-Za-z0-9]", "-").replaceAll("^-|-$", "x").toLowerCase(Locale.ROOT);
        return value.matches("(?i)" + LABEL) && value.length() <= LONGEST_VALUE
                ? plain
                : TextTemplate.shortened(plain, value, LONGEST_VALUE);
    }

    private static String asSegment(String value) {
        return value.matches("\\.+")
                ? value.replace(".", "%2E")
                : URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }
}
