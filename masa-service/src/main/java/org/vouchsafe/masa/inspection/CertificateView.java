package org.vouchsafe.masa.inspection;

import java.time.Instant;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyUsageBits;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.AltNames;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.message.DomainId;

/** A certificate for a person, or as JSON. */
public final class CertificateView {
    private CertificateView() {}

    public static JsonBuilder fields(Cert certificate) {
        JsonBuilder fields = new JsonBuilder()
                .put("subject", certificate.subject().toString())
                .put("issuer", certificate.issuer().toString())
                .put("not-before", certificate.notBefore())
                .put("not-after", certificate.notAfter())
                .put("key", certificate.key().toString())
                .put("key-sha256", certificate.key().fingerprint())
                .put("ca", certificate.isCa())
                .put(
                        "purposes",
                        certificate.purposes().stream()
                                .map(CertificateView::purpose)
                                .toList())
                .put(
                        "alternative-names",
                        AltNames.of(certificate).stream().map(AltNames::text).toList())
                .put("domain-id", DomainId.of(certificate));
        KeyUsageBits.of(certificate).ifPresent(usage -> {
            fields.put("key-usage", String.join(" ", usage.named()));
            if (!usage.unknown().isEmpty()) {
                fields.put("unknown-key-usage", String.join(" ", usage.unknown()));
            }
        });
        certificate
                .subject()
                .serialNumber()
                .ifPresent(serial -> fields.put("serial-number", serial)
                        .put("idevid-issuer", IdevidIssuer.of(certificate).value()));
        try {
            certificate.masaUri().ifPresent(uri -> fields.put("masa-uri", uri));
        } catch (MalformedException e) {
            fields.put("masa-uri-fault", "the extension must contain an IA5String (RFC 8995 section 2.3.2)");
        }
        return fields;
    }

    public static String line(Cert certificate, Instant time) {
        String validity = time.isBefore(certificate.notBefore())
                ? "NOT VALID until " + certificate.notBefore()
                : (certificate.isValidAt(time) ? "until " : "EXPIRED on ") + certificate.notAfter();
        return certificate + ", " + certificate.key() + (certificate.isCa() ? ", CA" : "")
                + (certificate.hasPurpose(KeyPurpose.CMC_RA) ? ", cmcRA" : "") + ", " + validity;
    }

    private static String purpose(String oid) {
        return Stream.of(KeyPurpose.values())
                .filter(each -> each.oid().equals(oid))
                .map(Values::word)
                .findFirst()
                .orElse(oid);
    }
}
