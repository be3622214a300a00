package org.vouchsafe.crypto;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.AuthenticatedSafe;
import org.bouncycastle.asn1.pkcs.CertBag;
import org.bouncycastle.asn1.pkcs.ContentInfo;
import org.bouncycastle.asn1.pkcs.EncryptedData;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.Pfx;
import org.bouncycastle.asn1.pkcs.SafeBag;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.vouchsafe.crypto.data.Bytes;

/**
 * Reads PKCS#12 (RFC 7292). A {@link KeyStore} checks the MAC and provides the keys. It lists only certificates that
 * belong to a key or have a name, and those in OpenSSL's trust stores have neither, so certificates are also read
 * directly from the PKCS#12 bags.
 */
final class Pkcs12 {
    private Pkcs12() {}

    static KeyStores.Entries entries(Bytes der, char[] password, boolean wantsKeys)
            throws IOException, GeneralSecurityException, OperatorCreationException {
        KeyStore store = open(der, password);
        List<Bytes> certificates = new ArrayList<>(KeyStores.certificates(store));
        certificates.addAll(inBags(der, password));
        return new KeyStores.Entries(certificates, wantsKeys ? KeyStores.keys(store, password) : List.of());
    }

    /** Bouncy Castle reads more PKCS#12 variants than the JVM, but not PBES2 with an empty password. */
    private static KeyStore open(Bytes der, char[] password) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12", Providers.portable());
        try {
            store.load(new ByteArrayInputStream(der.toArray()), password);
        } catch (IOException e) {
            if (password.length > 0) {
                throw e;
            }
            store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(der.toArray()), password);
        }
        return store;
    }

    private static List<Bytes> inBags(Bytes der, char[] password)
            throws IOException, GeneralSecurityException, OperatorCreationException {
        List<Bytes> certificates = new ArrayList<>();
        byte[] safes = octets(Pfx.getInstance(der.toArray()).getAuthSafe().getContent());
        for (ContentInfo safe : AuthenticatedSafe.getInstance(safes).getContentInfo()) {
            byte[] bags = safe.getContentType().equals(PKCSObjectIdentifiers.encryptedData)
                    ? decrypt(EncryptedData.getInstance(safe.getContent()), password)
                    : octets(safe.getContent());
            for (ASN1Encodable each : ASN1Sequence.getInstance(bags)) {
                SafeBag bag = SafeBag.getInstance(each);
                if (bag.getBagId().equals(PKCSObjectIdentifiers.certBag)) {
                    certificates.add(Bytes.of(
                            octets(CertBag.getInstance(bag.getBagValue()).getCertValue())));
                }
            }
        }
        return certificates;
    }

    private static byte[] decrypt(EncryptedData data, char[] password)
            throws IOException, GeneralSecurityException, OperatorCreationException {
        if (password.length == 0) {
            return decryptWithoutPassword(data);
        }
        try (InputStream plain = new JcePKCSPBEInputDecryptorProviderBuilder()
                .setProvider(Providers.portable())
                .build(password)
                .get(data.getEncryptionAlgorithm())
                .getInputStream(new ByteArrayInputStream(data.getContent().getOctets()))) {
            return plain.readAllBytes();
        }
    }

    private static byte[] decryptWithoutPassword(EncryptedData data) throws IOException, GeneralSecurityException {
        String oid = data.getEncryptionAlgorithm().getAlgorithm().getId();
        AlgorithmParameters parameters = AlgorithmParameters.getInstance(oid);
        parameters.init(Der.write(data.getEncryptionAlgorithm().getParameters()).toArray());
        // For PBES2, the parameters' toString() gives the name of the cipher.
        Cipher cipher =
                Cipher.getInstance(oid.equals(PKCSObjectIdentifiers.id_PBES2.getId()) ? parameters.toString() : oid);
        cipher.init(
                Cipher.DECRYPT_MODE,
                SecretKeyFactory.getInstance("PBE").generateSecret(new PBEKeySpec(new char[0])),
                parameters);
        return cipher.doFinal(data.getContent().getOctets());
    }

    private static byte[] octets(ASN1Encodable value) {
        return ASN1OctetString.getInstance(value).getOctets();
    }
}
