package org.vouchsafe.registrar.ca;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.DERSequence;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.CertExtension.Usage;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.server.settings.Fields;

/**
 * The contents of the LDevIDs for one manufacturer's devices. Only the key comes from the request: the registrar
 * chooses the names and usages.
 */
public final class LdevidProfile {
    private static final SubjectTemplate NAMING_THE_DEVICE =
            new SubjectTemplate("OU=device {issuer}, CN={manufacturer}:{serial}, serialNumber={serial}");
    private static final Map<String, String> PURPOSES = Map.of(
            "clientauth",
            KeyPurpose.CLIENT_AUTH.oid(),
            "serverauth",
            KeyPurpose.SERVER_AUTH.oid(),
            "eapoverlan",
            "1.3.6.1.5.5.7.3.14",
            "ipsecike",
            "1.3.6.1.5.5.7.3.17");

    /**
     * Extended key usages that would let a device act as a registrar, an OCSP responder, a CMP CA or a CMP key
     * generator, and anyExtendedKeyUsage.
     */
    public static final Set<String> RESERVED = Set.of(
            KeyPurpose.CMC_RA.oid(), "1.3.6.1.5.5.7.3.9", "1.3.6.1.5.5.7.3.27", "1.3.6.1.5.5.7.3.32", "2.5.29.37.0");

    private final Optional<SubjectTemplate> subject;
    private final List<AltNameTemplate> altNames;
    private final List<Usage> usages;
    private final List<String> purposes;
    private final List<String> policies;
    private final List<AllowedKey> keys;
    private final Duration lifetime;
    private final boolean renames;
    private final int mostPerDay;

    /** The manufacturer's own settings override the common ones. */
    LdevidProfile(Fields own, Fields common) {
        Function<String, Fields> with = key -> own.gives(key) ? own : common;
        subject = with.apply("subject").parsed("subject", SubjectTemplate::new);
        altNames = with.apply("san").list("san", AltNameTemplate::parse);
        usages = atLeastOne(with.apply("key-usage"), "key-usage", "digital-signature", LdevidProfile::usage);
        purposes = atLeastOne(
                with.apply("extended-key-usage"), "extended-key-usage", "client-auth", LdevidProfile::purpose);
        policies = with.apply("policies").list("policies", CertExtension::requireOid).stream()
                .distinct()
                .toList();
        keys = with.apply("keys").list("keys", AllowedKey::parse);
        lifetime = with.apply("lifetime").parsed("lifetime", Values::span, "1y");
        renames = with.apply("rename-on-renewal").flag("rename-on-renewal", false);
        mostPerDay = with.apply("most-per-day").number("most-per-day", 1, 1_000_000, 100);
        if (!usages.contains(Usage.DIGITAL_SIGNATURE)) {
            throw with.apply("key-usage")
                    .fault("key-usage", "has to include digital-signature, which a device needs in order to renew");
        }
    }

    /**
     * The most certificates that one device can get in 24 hours. Superseded certificates go on the CRL, so this stops
     * one device from flooding it.
     */
    public int mostPerDay() {
        return mostPerDay;
    }

    /** Throws a {@link PledgeRejectedException} unless the profile allows this key. */
    public void requireAllowed(VerifyingKey key) {
        if (!keys.isEmpty() && keys.stream().noneMatch(allowed -> allowed.includes(key))) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.MALFORMED,
                    "the request's key has to be "
                            + keys.stream().map(Values::word).collect(joining(" or ")) + "; see csrattrs");
        }
    }

    /** Whether any usual key of this type is allowed. */
    public boolean allows(KeyType type) {
        return keys.isEmpty() ? !type.isPostQuantum() : keys.stream().anyMatch(allowed -> allowed.includes(type));
    }

    /** The {@code csrattrs} response in DER. It requests the first allowed key type, or nothing if all are allowed. */
    public Bytes csrAttributes() {
        return Der.write(new DERSequence(
                keys.stream().limit(1).map(AllowedKey::asAttribute).toArray(ASN1Encodable[]::new)));
    }

    /**
     * Builds the certificate template for a device.
     *
     * @param renewed the subject of the certificate being renewed, which a renewal keeps (RFC 7030 section 4.2.2)
     * @param namesDevices false for a database created before LDevID profiles existed, because the site's RADIUS rules
     *     may depend on the old default subject
     */
    public CertificateTemplate templateFor(
            Holder device, VerifyingKey key, Optional<Name> renewed, boolean namesDevices) {
        List<CertExtension> extensions = new ArrayList<>(List.of(
                CertExtension.keyUsage(
                        usages.stream().filter(usage -> suits(usage, key)).toList()),
                CertExtension.purposes(purposes)));
        if (!altNames.isEmpty()) {
            extensions.add(CertExtension.altNames(
                    altNames.stream().map(name -> name.fill(device)).toList()));
        }
        if (!policies.isEmpty()) {
            extensions.add(CertExtension.policies(policies));
        }
        Name name = renewed.filter(kept -> !renames)
                .orElseGet(() -> subject.isPresent() || namesDevices
                        ? subject.orElse(NAMING_THE_DEVICE).fill(device)
                        : sharedName(device));
        return new CertificateTemplate(name, lifetime, extensions, device.names());
    }

    private static Name sharedName(Holder device) {
        String maker = device.manufacturer()
                .substring(0, Math.min(32, device.manufacturer().length()));
        return Name.of(maker + " device " + device.shortIssuer()).withSerialNumber(device.serial());
    }

    /** Whether a key usage is allowed for this key type (RFC 8813 and RFC 8410 section 5). */
    private static boolean suits(Usage usage, VerifyingKey key) {
        KeyType type = key.type().orElseThrow();
        return switch (usage) {
            case KEY_ENCIPHERMENT -> type == KeyType.RSA;
            case KEY_AGREEMENT -> type != KeyType.RSA && type != KeyType.ED25519;
            case DIGITAL_SIGNATURE, NON_REPUDIATION -> true;
        };
    }

    private static <T> List<T> atLeastOne(Fields fields, String key, String fallback, Function<String, T> parser) {
        List<String> given = fields.listOr(key, List.of(fallback));
        if (given.isEmpty()) {
            throw fields.fault(key, "is empty. Remove the setting to use the default, " + fallback);
        }
        return fields.about(key, () -> given.stream().map(parser).distinct().toList());
    }

    /** Also accepts the spelling of RFC 5280, such as digitalSignature. */
    private static Usage usage(String text) {
        return Values.choice(text.replaceAll("(?<=[a-z])(?=[A-Z])", "-"), Usage.class);
    }

    private static String purpose(String text) {
        String oid = text.matches("[\\d.]+")
                ? CertExtension.requireOid(text)
                : PURPOSES.get(text.replace("-", "").toLowerCase(Locale.ROOT));
        if (oid == null || RESERVED.contains(oid)) {
            throw new MalformedException(SafeText.quoted(text)
                    + " is not an extended key usage that a device may have. Use client-auth, server-auth, eap-over-lan, ipsec-ike"
                    + " or the OID of a purpose that grants no CA, RA or OCSP signing rights");
        }
        return oid;
    }
}
