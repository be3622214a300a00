package org.vouchsafe.pledge;

import java.text.Normalizer;
import java.time.InstantSource;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.AttributeTypeAndValue;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.Extension;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.MasaUri;

/** Issues IDevIDs (IEEE 802.1AR device identities) from a manufacturer's CA. */
public final class Factory {
    private static final Pattern HOST =
            Pattern.compile("(?i)localhost|\\S*[*\\u3002]\\S*|\\S+\\.\\p{L}[\\p{L}\\d-]+\\.?|(\\d{1,3}\\.){3}\\d{1,3}");

    private final Credential ca;
    private final InstantSource clock;

    public Factory(Credential ca, InstantSource clock) {
        if (!ca.certificate().isCa()) {
            throw new MalformedException(ca.certificate() + " is not a CA certificate, so it cannot issue IDevIDs");
        }
        this.ca = ca;
        this.clock = clock;
    }

    /** Creates a manufacturer with a new self-signed CA. */
    public static Factory named(String name, InstantSource clock) {
        return new Factory(new CertBuilder(Name.of(name), clock.instant()).ca().selfSigned(KeyType.P256), clock);
    }

    public Credential ca() {
        return ca;
    }

    /** Generates a key, and issues an IDevID for it. */
    public Credential mint(String serial, KeyType type, Optional<MasaUri> masa) {
        return idevid(serial, masa).issuedBy(ca, type.requireClassical("an IDevID"));
    }

    /** Issues an IDevID for a public key whose private key stays in the device. */
    public Cert certify(String serial, VerifyingKey key, Optional<MasaUri> masa) {
        key.type().ifPresent(type -> type.requireClassical("an IDevID"));
        return idevid(serial, masa).certify(key, ca);
    }

    /**
     * Issues an IDevID with the subject and alternative names that the device requested. The caller must make sure that
     * they contain the device's serial number.
     *
     * @param alternativeNames the DER encoding of GeneralNames
     */
    public Cert certify(Name subject, Optional<Bytes> alternativeNames, VerifyingKey key, Optional<MasaUri> masa) {
        if (ca.chain().stream().anyMatch(each -> each.subject().equals(subject))) {
            throw new MalformedException(
                    "a device cannot have the subject of its CA, " + SafeText.quoted(subject.toString()));
        }
        key.type().ifPresent(type -> type.requireClassical("an IDevID"));
        RDN[] rdns = X500Name.getInstance(subject.der().toArray()).getRDNs();
        CertBuilder builder = idevid(subject, masa);
        // RFC 5280 section 4.2.1.6
        alternativeNames.ifPresent(
                names -> builder.extension(Extension.subjectAlternativeName.getId(), rdns.length == 0, names));
        if (Stream.of(rdns)
                .flatMap(rdn -> Stream.of(rdn.getTypesAndValues()))
                .anyMatch(each -> namesHost(each, masa))) {
            builder.purposes(KeyPurpose.CLIENT_AUTH);
        }
        return builder.certify(key, ca);
    }

    CertBuilder idevid(String serial, Optional<MasaUri> masa) {
        return idevid(Name.of("Device").withSerialNumber(serial), masa);
    }

    /** An IDevID never expires (802.1AR section 8.5). */
    private CertBuilder idevid(Name subject, Optional<MasaUri> masa) {
        CertBuilder builder = new CertBuilder(subject, clock.instant());
        masa.ifPresent(uri -> builder.masaUri(uri.shortest()));
        return builder;
    }

    /**
     * Whether the attribute is a common name that looks like a host name. TLS clients that find no DNS name fall back
     * on the common name, so it could let a device impersonate a server.
     */
    private static boolean namesHost(AttributeTypeAndValue attribute, Optional<MasaUri> masa) {
        if (!attribute.getType().equals(BCStyle.CN)) {
            return false;
        }
        String name = Normalizer.normalize(attribute.getValue().toString(), Normalizer.Form.NFKC)
                .strip();
        return HOST.matcher(name).matches()
                || masa.filter(uri -> name.equalsIgnoreCase(uri.base().getHost()))
                        .isPresent();
    }
}
