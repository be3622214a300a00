package org.vouchsafe.registrar.coaps;

import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.coap.ContentFormats;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.settings.Fields;

/**
 * The {@code coaps} section of the settings.
 *
 * @param port empty for no DTLS at all
 * @param discoveryPort where the registrar announces itself as a join proxy, if it does
 * @param enrollFormat the content-format of the LDevID for a pledge that sends no Accept option
 */
public record CoapsSettings(
        Optional<Integer> port, Optional<Integer> discoveryPort, Optional<String> link, int enrollFormat) {
    public static CoapsSettings read(Fields section, Optional<Integer> givenPort) {
        Function<String, Integer> port = text -> (int) Values.number(text, 0, 65_535);
        int format = section.number("enroll-format", 0, 65_535, ContentFormats.CERTIFICATE);
        if (format != ContentFormats.CERTIFICATE && format != ContentFormats.CERTS_ONLY) {
            throw section.fault("enroll-format", "has to be 287 or 281");
        }
        return new CoapsSettings(
                section.overridden("port", givenPort.map(String::valueOf)).parsed("port", port),
                section.parsed("discovery-port", port),
                section.text("interface"),
                format);
    }
}
