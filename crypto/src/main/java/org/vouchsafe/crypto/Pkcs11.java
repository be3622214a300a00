package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Security;
import java.security.cert.X509Certificate;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Keys that stay in a hardware security module. The JVM's provider list is left as it is. */
public final class Pkcs11 {
    private Pkcs11() {}

    /**
     * Where a key is.
     *
     * @param slot its id; empty for the first slot
     * @param label that of the key's certificate, which has to be on the token too, under the key's CKA_ID
     */
    public record Address(Path library, Optional<Long> slot, String label) {}

    /**
     * Logs in and finds the key. A {@link MalformedException} says why that failed.
     *
     * @param issuers CAs above its certificate that the token lacks
     */
    public static Credential open(Address address, String pin, List<Cert> issuers) {
        String library = address.library.toAbsolutePath().toString();
        if (!library.matches("[^\"$\\p{Cntrl}]+") || !Files.isRegularFile(address.library)) {
            throw new MalformedException("there is no PKCS#11 library " + SafeText.quoted(library));
        }
        String configuration = "--name=vouchsafe\nlibrary=\"" + library.replace("\\", "/") + "\"\n"
                + address.slot.map(id -> "slot=" + id).orElse("slotListIndex=0");
        try {
            Provider provider = requireNonNull(Security.getProvider("SunPKCS11"), "this JVM has no PKCS#11 support")
                    .configure(configuration);
            KeyStore token = KeyStore.getInstance("PKCS11", provider);
            token.load(null, pin.toCharArray());
            if (!(token.getKey(address.label, null) instanceof PrivateKey key)) {
                throw new MalformedException("the token has no key with a certificate labelled "
                        + SafeText.quoted(address.label) + "; it has "
                        + SafeText.of(Collections.list(token.aliases()).toString()));
            }
            List<Cert> onToken = Stream.of(token.getCertificateChain(address.label))
                    .map(each -> Cert.of((X509Certificate) each))
                    .toList();
            List<Cert> chain = PathBuilder.ignoringTime(List.of())
                    .asFarAsCarried(
                            onToken.get(0),
                            Stream.concat(onToken.stream(), issuers.stream()).toList())
                    .certificates();
            return new Credential(
                    SigningKey.held(key, provider, chain.get(0).key())
                            .orElseThrow(() -> new MalformedException(
                                    "the token's key cannot sign, or is not that of its certificate")),
                    chain);
        } catch (MalformedException e) {
            throw e;
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            String why = Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                    .limit(8)
                    .map(Throwable::getMessage)
                    .filter(Objects::nonNull)
                    .reduce("", (outer, inner) -> inner);
            throw new MalformedException("the PKCS#11 token cannot be used: " + SafeText.of(why), e);
        }
    }
}
