package org.vouchsafe.registrar.ca;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** A subject such as {@code O=Example, CN={serial}}. It is split before it is filled in, so no value can add an attribute. */
final class SubjectTemplate {
    private static final String SERIAL_NUMBER = "2.5.4.5";
    private static final String COUNTRY = "2.5.4.6";

    /** RFC 5280 appendix A.1, for a common name, an organization and a unit. */
    private static final int LONGEST = 64;

    private static final Map<String, String> TYPES = Map.of(
            "cn",
            "2.5.4.3",
            "serialnumber",
            SERIAL_NUMBER,
            "c",
            COUNTRY,
            "l",
            "2.5.4.7",
            "st",
            "2.5.4.8",
            "o",
            "2.5.4.10",
            "ou",
            "2.5.4.11",
            "dc",
            "0.9.2342.19200300.100.1.25",
            "uid",
            "0.9.2342.19200300.100.1.1");
    private static final Pattern NEXT_ATTRIBUTE = Pattern.compile(",(?=\\s*[\\w.]+\\s*=)");

    private final List<Map.Entry<String, TextTemplate>> attributes;

    SubjectTemplate(String text) {
        attributes = NEXT_ATTRIBUTE
                .splitAsStream(text)
                .map(SubjectTemplate::attribute)
                .toList();
        if (attributes.stream().noneMatch(each -> each.getValue().namesDevice())) {
            throw new MalformedException(
                    "every device would have the same name. Include {serial} or {label} in the subject");
        }
    }

    Name fill(Holder device) {
        return Name.of(attributes.stream()
                .map(each -> Map.entry(
                        each.getKey(), fitted(each.getKey(), each.getValue().fill(device, UnaryOperator.identity()))))
                .toList());
    }

    private static String fitted(String type, String value) {
        return type.equals(SERIAL_NUMBER) || value.codePointCount(0, value.length()) <= LONGEST
                ? value
                : TextTemplate.shortened(value, value, LONGEST);
    }

    private static Map.Entry<String, TextTemplate> attribute(String text) {
        String[] parts = text.split("=", 2);
        String name = parts[0].strip();
        String type =
                name.matches("[\\d.]+") ? CertExtension.requireOid(name) : TYPES.get(name.toLowerCase(Locale.ROOT));
        if (parts.length < 2 || type == null) {
            throw new MalformedException(
                    SafeText.quoted(text.strip())
                            + " does not start with CN=, serialNumber=, O=, OU=, C=, ST=, L=, DC=, UID= or an object identifier and =");
        }
        if (type.equals(COUNTRY) && !parts[1].strip().matches("[A-Z]{2}")) {
            throw new MalformedException("C has to be a country code of two capital letters");
        }
        return Map.entry(type, new TextTemplate(parts[1].strip()));
    }
}
