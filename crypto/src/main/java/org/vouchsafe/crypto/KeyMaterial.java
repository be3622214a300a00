package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.SignedData;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The certificates and private keys in one file. */
final class KeyMaterial {
    /** anyExtendedKeyUsage, and TLS server and client authentication. */
    private static final Set<String> NEEDED_PURPOSES =
            Set.of("2.5.29.37.0", KeyPurpose.SERVER_AUTH.oid(), KeyPurpose.CLIENT_AUTH.oid());

    final Set<Cert> certificates = new LinkedHashSet<>();
    /** In unencrypted PKCS#8. */
    final List<Bytes> keys = new ArrayList<>();

    /** The labels of the blocks, for the error message when someone supplies the wrong file. */
    final Set<String> labels = new LinkedHashSet<>();

    /** Empty for untrusted content, so that no key derivation is run on it. */
    private final Optional<String> password;

    private final boolean wantsKeys;

    KeyMaterial(Bytes content, Optional<String> password, boolean wantsKeys) {
        this.password = password;
        this.wantsKeys = wantsKeys;
        List<Pem.Block> blocks = SavedFile.blocks(content);
        for (int at = 0; at < blocks.size(); at++) {
            try {
                add(blocks.get(at));
            } catch (MalformedException e) {
                throw blocks.size() == 1 ? e : e.within("block " + (at + 1) + " of " + blocks.size());
            }
        }
    }

    private void add(Pem.Block block) {
        String label = block.label();
        labels.add(label);
        if (label.equals(SavedFile.JKS)) {
            add(KeyStores.jks(block.content(), password.orElse(""), wantsKeys));
        } else if (label.equals("TRUSTED CERTIFICATE")) {
            addTrusted(block.content());
        } else if (label.matches(".*CERTIFICATE|PKCS ?#?(7|12).*|CMS")
                || (wantsKeys && label.endsWith("PRIVATE KEY"))) {
            DerValues.split(block.content()).forEach(this::addByStructure);
        }
    }

    /** PEM labels are often wrong, so the label used here is derived from the value's structure. */
    private void addByStructure(Pem.Block value) {
        Bytes der = value.content();
        labels.add(value.label());
        switch (value.label()) {
            case "CERTIFICATE" -> addCertificate(der);
            case "PKCS7" -> inPkcs7(der).forEach(this::addCertificate);
            case "PKCS12" ->
                add(KeyStores.pkcs12(
                        der,
                        password.orElseThrow(() -> new MalformedException("PKCS#12 is read only from a file, by the"
                                + " masa command. Send the certificates as PEM: openssl pkcs12 -nokeys -in FILE")),
                        wantsKeys));
            case "PRIVATE KEY" ->
                keys.add(Der.read(der, "a private key", key -> Der.write(pkcs8(ASN1Sequence.getInstance(key)))));
            case "ENCRYPTED PRIVATE KEY" -> {
                if (wantsKeys) {
                    keys.add(KeyStores.pkcs8(der, password.orElseThrow()));
                }
            }
            default -> {}
        }
    }

    private void add(KeyStores.Entries store) {
        store.certificates().forEach(this::addCertificate);
        keys.addAll(store.keys());
    }

    private Cert addCertificate(Bytes der) {
        try {
            Cert certificate = Cert.parse(der);
            certificates.add(certificate);
            return certificate;
        } catch (MalformedException e) {
            throw new MalformedException(
                    nameOf(der) + ": " + e.getMessage()
                            + ". Remove it, or ask its issuer for a well-formed certificate",
                    e);
        }
    }

    /**
     * OpenSSL appends the purposes that the certificate is trusted and rejected for. A rejected certificate must not
     * become trusted.
     */
    private void addTrusted(Bytes content) {
        Bytes der = Tlv.at(content, 0).encoded();
        Cert certificate = addCertificate(der);
        if (der.length() == content.length()) {
            return;
        }
        for (Tlv member : Tlv.of(content.slice(der.length(), content.length())).children(Tlv.SEQUENCE, 0, 5)) {
            if (member.tag() == Tlv.CONTEXT
                    && member.children(Tlv.CONTEXT, 0, Integer.MAX_VALUE).stream()
                            .map(oid -> Der.read(oid.encoded(), "a purpose", ASN1ObjectIdentifier::getInstance))
                            .anyMatch(oid -> NEEDED_PURPOSES.contains(oid.getId()))) {
                throw new MalformedException("the certificate " + certificate
                        + " is marked as rejected."
                        + " Remove it, or to trust it anyway, remove the mark: openssl x509 -in FILE");
            }
        }
    }

    private static List<Bytes> inPkcs7(Bytes der) {
        return Der.read(
                der,
                "PKCS#7 with certificates",
                value -> Stream.of(SignedData.getInstance(
                                        ContentInfo.getInstance(value).getContent())
                                .getCertificates()
                                .toArray())
                        .map(Der::write)
                        .toList());
    }

    /** Describes a certificate that cannot be parsed, by its subject if that much is readable. */
    private static String nameOf(Bytes der) {
        try {
            List<Tlv> fields = Tlv.of(der).children(Tlv.SEQUENCE, 3, 3).get(0).children(Tlv.SEQUENCE, 6, 10);
            Tlv subject = fields.get(fields.get(0).tag() == Tlv.CONTEXT ? 5 : 4);
            return "the certificate "
                    + SafeText.quoted(Name.parse(subject.encoded()).toString());
        } catch (MalformedException nameless) {
            return "the certificate";
        }
    }

    /** Returns PKCS#8 unchanged, and wraps OpenSSL's traditional EC and RSA key formats in PKCS#8. */
    private static ASN1Encodable pkcs8(ASN1Sequence key) {
        ASN1Encodable second = key.getObjectAt(1);
        if (second instanceof ASN1Sequence) {
            return key;
        }
        AlgorithmIdentifier algorithm = second instanceof ASN1OctetString
                ? new AlgorithmIdentifier(
                        X9ObjectIdentifiers.id_ecPublicKey,
                        ECPrivateKey.getInstance(key).getParametersObject())
                : new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE);
        return new DERSequence(new ASN1Encodable[] {
            new ASN1Integer(0), algorithm, new DEROctetString(Der.write(key).toArray())
        });
    }
}
