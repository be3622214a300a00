package org.vouchsafe.crypto;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8DecryptorProviderBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Opens key stores and keys that may be password-protected. One password applies to all files, so the empty password is
 * tried after it.
 */
final class KeyStores {
    private KeyStores() {}

    /** Certificates in DER, and keys in unencrypted PKCS#8. */
    record Entries(List<Bytes> certificates, List<Bytes> keys) {}

    private interface Opener<T> {
        T open(char[] password) throws IOException, GeneralSecurityException, OperatorCreationException, PKCSException;
    }

    static Bytes pkcs8(Bytes der, String password) {
        return unlock(
                password,
                secret -> Der.write(new PKCS8EncryptedPrivateKeyInfo(der.toArray())
                        .decryptPrivateKeyInfo(new JceOpenSSLPKCS8DecryptorProviderBuilder()
                                .setProvider(Providers.portable())
                                .build(secret))));
    }

    static Entries pkcs12(Bytes der, String password, boolean wantsKeys) {
        return unlock(password, secret -> Pkcs12.entries(der, secret, wantsKeys));
    }

    /**
     * JKS encrypts only keys, so its certificates need no password. The keys' password may differ from the key store's.
     */
    static Entries jks(Bytes content, String password, boolean wantsKeys) {
        try {
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(new ByteArrayInputStream(content.toArray()), null);
            List<Bytes> certificates = certificates(store);
            return new Entries(certificates, wantsKeys ? unlock(password, secret -> keys(store, secret)) : List.of());
        } catch (MalformedException e) {
            throw e;
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            throw new MalformedException(
                    "the JKS key store is malformed or truncated. Transfer the file again in binary mode", e);
        }
    }

    static List<Bytes> certificates(KeyStore store) throws GeneralSecurityException {
        List<Bytes> certificates = new ArrayList<>();
        for (String alias : aliases(store)) {
            Certificate[] chain = store.getCertificateChain(alias);
            for (Certificate each : chain == null ? new Certificate[] {store.getCertificate(alias)} : chain) {
                if (each != null) {
                    certificates.add(Bytes.of(each.getEncoded()));
                }
            }
        }
        return certificates;
    }

    static List<Bytes> keys(KeyStore store, char[] password) throws GeneralSecurityException {
        List<Bytes> keys = new ArrayList<>();
        for (String alias : aliases(store)) {
            if (store.isKeyEntry(alias)) {
                keys.add(Bytes.of(store.getKey(alias, password).getEncoded()));
            }
        }
        return keys;
    }

    private static List<String> aliases(KeyStore store) throws GeneralSecurityException {
        return Collections.list(store.aliases()).stream().sorted().toList();
    }

    private static <T> T unlock(String password, Opener<T> opener) {
        MalformedException locked = new MalformedException(
                password.isEmpty()
                        ? "the file is encrypted. Put its password in " + KeyFiles.PASSWORD_VARIABLE
                        : "the password does not open the file. Put the correct password in "
                                + KeyFiles.PASSWORD_VARIABLE
                                + ", or in the file or variable given by password-file or password-env");
        for (String each : password.isEmpty() ? List.of("") : List.of(password, "")) {
            try {
                return opener.open(each.toCharArray());
            } catch (IOException
                    | GeneralSecurityException
                    | OperatorCreationException
                    | PKCSException
                    | RuntimeException e) {
                locked.addSuppressed(e);
            }
        }
        throw locked;
    }
}
