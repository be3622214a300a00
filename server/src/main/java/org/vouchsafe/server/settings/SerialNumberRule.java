package org.vouchsafe.server.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.GeneralName;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.AltNames;
import org.vouchsafe.crypto.internal.Values;

/**
 * Where a manufacturer's IDevIDs have the serial number, and which part of it is printed on the device's label. Both
 * servers use this rule.
 *
 * @param attribute the object identifier of a subject attribute; or {@code directoryName:} and an object identifier,
 *     for an attribute in the subject alternative names; or {@code hardwareModuleName}
 * @param pattern a regular expression that finds the part on the label; or empty
 */
public record SerialNumberRule(String attribute, String pattern) {
    private static final String SERIAL_NUMBER = "2.5.4.5";
    private static final String COMMON_NAME = "2.5.4.3";
    private static final String DIRECTORY_NAME = "directoryName:";
    private static final String MODULE_NAME = "hardwareModuleName";
    private static final String USER_ID = "0.9.2342.19200300.100.1.1";
    private static final int LONGEST_PATTERN = 200;

    /** The rule from IEEE 802.1AR: the serialNumber attribute of the subject. */
    public static final SerialNumberRule DEFAULT = new SerialNumberRule(SERIAL_NUMBER, "");

    /** From {@code serial-attribute} and {@code serial-pattern}. */
    public static SerialNumberRule read(Fields fields) {
        return new SerialNumberRule(
                fields.parsed("serial-attribute", SerialNumberRule::attributeNamed, "serialNumber"),
                fields.parsed("serial-pattern", SerialNumberRule::checkedPattern)
                        .orElse(""));
    }

    /** The certificate's values in each of the locations for which {@code serial-attribute} has a keyword. */
    public static List<String> inUsualPlaces(Cert idevid) {
        return Stream.of(SERIAL_NUMBER, COMMON_NAME, DIRECTORY_NAME + SERIAL_NUMBER, MODULE_NAME)
                .flatMap(place -> new SerialNumberRule(place, "").certifiedIn(idevid).stream())
                .filter(text -> SafeText.of(text).equals(text))
                .toList();
    }

    /** The whole serial number, if the certificate has exactly one in that place. */
    public Optional<String> certifiedIn(Cert idevid) {
        return certifiedIn(idevid.subject(), isInSubject() ? List.of() : AltNames.of(idevid));
    }

    /** The same, for the names of a certificate that is yet to be made. */
    public Optional<String> certifiedIn(Name subject, List<GeneralName> alternatives) {
        if (isInSubject()) {
            return attribute.equals(SERIAL_NUMBER) ? subject.serialNumber() : subject.attribute(attribute);
        }
        try {
            List<String> found = alternatives.stream()
                    .flatMap(name -> serialIn(name).stream())
                    .toList();
            return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
        } catch (MalformedException unreadable) {
            return Optional.empty();
        }
    }

    /**
     * A sentence to append to an error, listing where else these names seem to have a serial number. Empty if there is
     * no such place.
     */
    public static String hint(Name subject, List<GeneralName> alternatives) {
        List<String> found = new ArrayList<>();
        for (String place : List.of(SERIAL_NUMBER, MODULE_NAME, DIRECTORY_NAME + SERIAL_NUMBER, COMMON_NAME, USER_ID)) {
            SerialNumberRule rule = new SerialNumberRule(place, "");
            rule.certifiedIn(subject, alternatives)
                    .ifPresent(
                            text -> found.add("serial-attribute=" + rule.place() + " reads " + SafeText.quoted(text)));
        }
        return found.isEmpty() ? "" : ". In this case, " + String.join(", and ", found);
    }

    /** The attribute as the setting spells it. */
    public String place() {
        return switch (attribute) {
            case SERIAL_NUMBER -> "serialNumber";
            case COMMON_NAME -> "CN";
            case DIRECTORY_NAME + SERIAL_NUMBER -> "directoryName";
            default -> attribute;
        };
    }

    public boolean isInSubject() {
        return !attribute.equals(MODULE_NAME) && !attribute.startsWith(DIRECTORY_NAME);
    }

    /** The OID of the attribute in the subject or the directoryName. Empty for hardwareModuleName. */
    public Optional<String> attributeOid() {
        return attribute.equals(MODULE_NAME) ? Optional.empty() : Optional.of(attribute.replace(DIRECTORY_NAME, ""));
    }

    /** As {@link #certifiedIn}, with an error that names the setting. */
    public String requireIn(Cert idevid) {
        return Values.serialNumber(certifiedIn(idevid)
                .orElseThrow(() -> new VerificationException("the IDevID " + idevid + " does not have exactly one "
                        + (attribute.equals(SERIAL_NUMBER) ? "serialNumber in its subject" : attribute)
                        + ". If its serial number is elsewhere, set serial-attribute"
                        + hint(idevid.subject(), AltNames.of(idevid)))));
    }

    /**
     * The text that the pattern's group matches, or the whole match if it has no group. If nothing matches, the full
     * serial number.
     */
    public String labelOf(String serial) {
        if (pattern.isEmpty()) {
            return serial;
        }
        Matcher matcher = Pattern.compile(pattern).matcher(serial);
        String label = matcher.find() ? matcher.group(matcher.groupCount()) : null;
        return label == null || label.isEmpty() ? serial : label;
    }

    /** The whole serial number, then its label if that differs. A request or a voucher may have either. */
    public List<String> namesOf(String serial) {
        String label = labelOf(serial);
        return label.equals(serial) ? List.of(serial) : List.of(serial, label);
    }

    private Optional<String> serialIn(GeneralName name) {
        if (attribute.equals(MODULE_NAME)) {
            return AltNames.moduleSerial(name);
        }
        return AltNames.directoryName(name)
                .flatMap(directory -> directory.attribute(attribute.substring(DIRECTORY_NAME.length())));
    }

    private static String attributeNamed(String text) {
        String word = text.toLowerCase(Locale.ROOT);
        if (word.equals("hardwaremodulename")) {
            return MODULE_NAME;
        }
        if (word.equals("directoryname")) {
            return DIRECTORY_NAME + SERIAL_NUMBER;
        }
        boolean alternative = word.startsWith("directoryname:");
        String type = alternative ? word.substring(DIRECTORY_NAME.length()) : word;
        String oid = switch (type) {
            case "serialnumber" -> SERIAL_NUMBER;
            case "cn", "commonname" -> COMMON_NAME;
            default -> type;
        };
        if (!oid.matches("[0-2](\\.\\d{1,9}){1,30}")) {
            throw new MalformedException(SafeText.quoted(text) + " is not valid. Use serialNumber, CN, an object"
                    + " identifier, directoryName or hardwareModuleName");
        }
        return alternative ? DIRECTORY_NAME + oid : oid;
    }

    private static String checkedPattern(String text) {
        try {
            if (text.length() > LONGEST_PATTERN
                    || !SafeText.of(text).equals(text)
                    || Pattern.compile(text).matcher("").groupCount() > 1) {
                throw new MalformedException("the pattern may have at most one group and " + LONGEST_PATTERN
                        + " printable characters, for example SN:(\\S+)");
            }
            return text;
        } catch (PatternSyntaxException e) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not a regular expression: " + e.getDescription(), e);
        }
    }
}
