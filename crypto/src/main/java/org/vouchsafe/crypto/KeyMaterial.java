package org.vouchsafe.crypto;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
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
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8DecryptorProviderBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** The certificates and private keys in one file: PEM, DER, bare base64, PKCS#7 or PKCS#12. */
final class KeyMaterial {
    private static final int SEQUENCE = 0x30;

    final Set<Cert> certificates = new LinkedHashSet<>();
    /** In unencrypted PKCS#8. */
    final List<Bytes> keys = new ArrayList<>();

    /** Empty for content from elsewhere, from which no key is derived. */
    private final Optional<String> password;

    private final boolean wantsKeys;

    KeyMaterial(Bytes content, Optional<String> password, boolean wantsKeys) {
        this.password = password;
        this.wantsKeys = wantsKeys;
        if (content.length() > 1
                && content.at(0) == SEQUENCE
                && (content.at(1) > 0x7f || content.at(1) == content.length() - 2)) {
            add(content);
            return;
        }
        String text = TextFiles.decode(content);
        List<Pem.Block> blocks = Pem.decode(text);
        if (blocks.isEmpty()) {
            add(bareBase64(text));
        }
        for (Pem.Block block : blocks) {
            String label = block.label();
            if (label.endsWith("CERTIFICATE")
                    || label.equals("PKCS7")
                    || label.equals("CMS")
                    || (wantsKeys && label.endsWith("PRIVATE KEY"))) {
                add(block.content());
            }
        }
    }

    private static Bytes bareBase64(String text) {
        String base64 = TextFiles.withoutSpace(text);
        if (!base64.startsWith("M")) {
            throw new MalformedException(base64.isEmpty() ? "it is empty" : "it is not PEM, DER, PKCS#7 or PKCS#12");
        }
        return Bytes.fromBase64(base64);
    }

    /** The structures differ in the types of their first two members. */
    private void add(Bytes der) {
        Der.read(der, "a certificate or key", value -> {
            ASN1Sequence sequence = ASN1Sequence.getInstance(value);
            ASN1Encodable first = sequence.getObjectAt(0);
            if (first instanceof ASN1ObjectIdentifier) {
                for (ASN1Encodable each : SignedData.getInstance(
                                ContentInfo.getInstance(sequence).getContent())
                        .getCertificates()) {
                    certificates.add(Cert.parse(Der.write(each)));
                }
            } else if (first instanceof ASN1Integer version && version.hasValue(3)) {
                addPkcs12(
                        der,
                        password.orElseThrow(() -> new MalformedException(
                                "PKCS#12 is read only from a file. Send the certificates as PEM")));
            } else if (first instanceof ASN1Integer) {
                keys.add(Der.write(pkcs8(sequence)));
            } else if (sequence.getObjectAt(1) instanceof ASN1OctetString) {
                password.filter(any -> wantsKeys).ifPresent(secret -> keys.add(decrypt(der, secret)));
            } else {
                certificates.add(Cert.parse(der));
            }
            return this;
        });
    }

    /** PKCS#8 as it is, or one of OpenSSL's traditional EC and RSA forms wrapped in it. */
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

    private static Bytes decrypt(Bytes der, String password) {
        try {
            return Der.write(new PKCS8EncryptedPrivateKeyInfo(der.toArray())
                    .decryptPrivateKeyInfo(new JceOpenSSLPKCS8DecryptorProviderBuilder()
                            .setProvider(Providers.portable())
                            .build(password.toCharArray())));
        } catch (IOException | OperatorCreationException | PKCSException e) {
            throw locked(password, e);
        }
    }

    private void addPkcs12(Bytes der, String password) {
        try {
            KeyStore store = openPkcs12(der, password);
            for (String alias : Collections.list(store.aliases())) {
                if (wantsKeys && store.isKeyEntry(alias)) {
                    keys.add(
                            Bytes.of(store.getKey(alias, password.toCharArray()).getEncoded()));
                }
                java.security.cert.Certificate[] chain = store.getCertificateChain(alias);
                (chain == null ? Stream.ofNullable(store.getCertificate(alias)) : Stream.of(chain))
                        .forEach(each -> certificates.add(Cert.of((X509Certificate) each)));
            }
        } catch (IOException | GeneralSecurityException e) {
            throw locked(password, e);
        }
    }

    /** Bouncy Castle reads more kinds of store than the JVM, but not PBES2 under the empty password. */
    private static KeyStore openPkcs12(Bytes der, String password) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12", Providers.portable());
        try {
            store.load(new ByteArrayInputStream(der.toArray()), password.toCharArray());
        } catch (IOException e) {
            if (!password.isEmpty()) {
                throw e;
            }
            store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(der.toArray()), new char[0]);
        }
        return store;
    }

    private static MalformedException locked(String password, Exception cause) {
        return new MalformedException(
                password.isEmpty()
                        ? "it is encrypted. Put its password in " + KeyFiles.PASSWORD_VARIABLE
                        : "the password does not open it",
                cause);
    }
}
