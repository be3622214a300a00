package org.vouchsafe.masa.inventory;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.server.CaCertificates;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.SerialNumberRule;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;

/**
 * IDevID CAs, with the key that signs their devices' vouchers and a policy.
 *
 * @param pin empty for each format's default
 * @param maxRequestAge empty for the default: a day for a request without a nonce, and otherwise none
 * @param settings each value in force, with its origin
 */
public record Product(
        String name,
        List<Cert> idevidCas,
        SerialNumberRule serialRule,
        boolean ignoresIdevidExpiry,
        Supplier<Credential> signing,
        boolean pledgeKnowsSigner,
        Set<Format> formats,
        ClaimPolicy claim,
        boolean allowLogged,
        Optional<PinPolicy> pin,
        IssuerPolicy idevidIssuer,
        Optional<Duration> maxRequestAge,
        Nonceless nonceless,
        Optional<Bytes> manufacturerProprietary,
        Optional<URI> additionalConfigurationUrl,
        Ovgs ovgs,
        List<Setting> settings) {
    public static final String DEFAULT = "default";

    /** Who may have a device that has no owner. */
    public enum ClaimPolicy {
        OPEN,
        FIRST_CLAIM,
        OWNER_ONLY
    }

    /** Which part of the registrar's verified path a voucher pins. */
    public enum PinPolicy {
        REGISTRAR,
        ISSUING_CA,
        TOP_CA,
        PUBLIC_KEY,
        PUBLIC_KEY_SHA256;

        public boolean isBareKey() {
            return this == PUBLIC_KEY || this == PUBLIC_KEY_SHA256;
        }
    }

    /** When a voucher carries idevid-issuer. */
    public enum IssuerPolicy {
        AUTO,
        ALWAYS,
        NEVER
    }

    /**
     * The terms of vouchers without a nonce.
     *
     * @param longestLifetime the most that an owner may order; an administrator may order more
     */
    public record Nonceless(PinPolicy pin, Duration lifetime, Duration longestLifetime, Duration renewableFor) {
        /** Throws a {@link MalformedException} that states the limit. */
        public void requireWithinLongest(Instant expiry, Instant now) {
            if (expiry.isAfter(now.plus(longestLifetime))) {
                throw new MalformedException(
                        "this product's vouchers can be valid for at most " + longestLifetime.toDays() + " days");
            }
        }
    }

    /**
     * How OVGS serves it.
     *
     * @param ien its IANA enterprise number, if it differs from the MASA's default
     * @param needsAnchor whether what an order pins must chain to one of the owner's trust anchors
     */
    public record Ovgs(Optional<Long> ien, boolean needsAnchor) {
        public static long parseIen(String text) {
            return Values.number(text, 1, 0xffff_ffffL);
        }
    }

    static Product read(String name, Fields fields, Supplier<Credential> defaultSigning) {
        Optional<PinPolicy> pin = fields.parsed("pin", text -> Values.choice(text, PinPolicy.class));
        Fields nonceless = fields.section("nonceless");
        Fields signing = fields.section("signing");
        return new Product(
                name,
                authorities(fields),
                SerialNumberRule.read(fields),
                fields.flag("ignore-idevid-expiry", false),
                signing.keys().isEmpty() ? defaultSigning : CredentialFiles.readVoucherSigner(signing, ""),
                fields.flag("pledge-knows-signer", false),
                formats(fields),
                fields.choice("claim", ClaimPolicy.OPEN),
                fields.flag("allow-logged", false),
                pin,
                fields.parsed("idevid-issuer", Product::issuerPolicy, "auto"),
                fields.parsed("max-request-age", Values::span),
                new Nonceless(
                        nonceless.choice("pin", pin.orElse(PinPolicy.TOP_CA)),
                        nonceless.parsed("lifetime", Values::span, "14d"),
                        nonceless.parsed("longest-lifetime", Values::span, "1y"),
                        nonceless.parsed("renewable-for", Values::span, "1y")),
                fields.parsed("manufacturer-proprietary", Product::proprietary),
                fields.parsed("additional-configuration-url", Values::httpsUrl),
                new Ovgs(fields.parsed("ien", Ovgs::parseIen), fields.flag("ovgs-needs-anchor", false)),
                fields.settings());
    }

    /** The CA that an idevid-issuer value identifies, if it is one of this product's. */
    public Optional<Cert> caNamedBy(Bytes idevidIssuerValue) {
        return idevidCas.stream()
                .filter(ca -> IdevidIssuer.issuedBy(ca).isNamedBy(idevidIssuerValue))
                .findFirst();
    }

    /** Its key under the root that {@code masa key create} made for it, if it has such a root. */
    public Optional<ProductKey> ownKey() {
        return signing instanceof ProductKey own ? Optional.of(own) : Optional.empty();
    }

    /** The signing certificate and its issuers, which are known even on a node that lacks the key. */
    public List<Cert> signingChain() {
        return ownKey().map(ProductKey::chain).orElseGet(() -> signing.get().chain());
    }

    Product alsoTrusting(List<Cert> more) {
        return with(
                Stream.concat(idevidCas.stream(), more.stream()).distinct().toList(),
                signing,
                more.stream()
                        .map(ca -> new Setting("idevid-cas", ca.toString(), "--idevid-ca"))
                        .toList());
    }

    /** The root is shown among the settings, and so a change of it is in the log. */
    Product signedBy(ProductKey key) {
        return with(
                idevidCas,
                key,
                List.of(new Setting(
                        "voucher-root",
                        AdminEvent.describe(key.root()) + ", " + key.root().key(),
                        "masa key create")));
    }

    private Product with(List<Cert> cas, Supplier<Credential> key, List<Setting> moreSettings) {
        return new Product(
                name,
                cas,
                serialRule,
                ignoresIdevidExpiry,
                key,
                pledgeKnowsSigner,
                formats,
                claim,
                allowLogged,
                pin,
                idevidIssuer,
                maxRequestAge,
                nonceless,
                manufacturerProprietary,
                additionalConfigurationUrl,
                ovgs,
                Stream.concat(settings.stream(), moreSettings.stream()).toList());
    }

    private static List<Cert> authorities(Fields fields) {
        List<Cert> cas = fields.certificates("idevid-cas");
        return fields.about("idevid-cas", () -> CaCertificates.only(cas));
    }

    private static Set<Format> formats(Fields fields) {
        List<String> names = fields.listOr(
                "formats", Stream.of(Format.values()).map(Values::word).toList());
        return fields.about(
                "formats",
                () -> names.isEmpty()
                        ? EnumSet.allOf(Format.class)
                        : EnumSet.copyOf(names.stream()
                                .map(each -> Values.choice(each, Format.class))
                                .toList()));
    }

    private static IssuerPolicy issuerPolicy(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "on", "true" -> IssuerPolicy.ALWAYS;
            case "off", "false" -> IssuerPolicy.NEVER;
            default -> Values.choice(text, IssuerPolicy.class);
        };
    }

    private static Bytes proprietary(String base64) {
        Bytes value = Bytes.fromBase64(TextFiles.withoutSpace(base64));
        if (value.length() > 16 * 1024) {
            throw new MalformedException("is larger than 16 KiB");
        }
        return value;
    }
}
