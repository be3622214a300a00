package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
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
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Opens keys that are stored in an HSM, through PKCS#11. The JVM's provider list is not changed. */
public final class Pkcs11 {
    private Pkcs11() {}

    /**
     * The location of a key.
     *
     * @param slot the slot ID, or empty for the first slot
     * @param label the label of the key's certificate, which must be on the same PKCS#11 token and have the key's
     *     CKA_ID
     */
    public record Address(Path library, Optional<Long> slot, String label) {}

    /**
     * Logs in to the PKCS#11 token and finds the key.
     *
     * @param issuers CA certificates of the key's chain that are not on the token
     * @throws MalformedException if the library, the PIN or the label is wrong
     * @throws UnavailableException if the token is unreachable or not working
     */
    public static Credential open(Address address, String pin, List<Cert> issuers) {
        // A forgotten environment variable must not use up one of the token's few login attempts.
        if (pin.isEmpty() && TokenInfo.needsPin(nameOf(address.library), address.slot)) {
            throw new MalformedException("the PKCS#11 token needs a PIN, and none is set, so no login was attempted");
        }
        String configuration = "--name=vouchsafe\nlibrary=\"" + nameOf(address.library) + "\"\n"
                + address.slot.map(id -> "slot=" + id).orElse("slotListIndex=0");
        try {
            Provider provider = requireNonNull(Security.getProvider("SunPKCS11"), "this JVM has no PKCS#11 support")
                    .configure(configuration);
            KeyStore token = KeyStore.getInstance("PKCS11", provider);
            token.load(null, pin.toCharArray());
            if (!(token.getKey(address.label, null) instanceof PrivateKey key)) {
                throw new MalformedException("the PKCS#11 token has no key with a certificate labelled "
                        + SafeText.quoted(address.label) + "; the labels present are "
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
                            .orElseThrow(() -> new UnavailableException(
                                    "the key on the PKCS#11 token cannot sign, or does not match its certificate")),
                    chain);
        } catch (MalformedException | UnavailableException e) {
            throw e;
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw failure(e, pin.isEmpty());
        }
    }

    /**
     * Finds the slot ID of the token with this label. Slot IDs can change, while labels do not. Throws the same
     * exceptions as {@link #open}. The JVM needs {@code --add-exports
     * jdk.crypto.cryptoki/sun.security.pkcs11.wrapper=ALL-UNNAMED}, which the masa command sets.
     */
    public static long slotOf(Path library, String tokenLabel) {
        Map<Long, String> labels = labelsOf(library);
        List<Long> slots = labels.keySet().stream()
                .filter(slot -> tokenLabel.equals(labels.get(slot)))
                .toList();
        if (slots.isEmpty()) {
            throw new UnavailableException("no PKCS#11 token is labelled " + SafeText.quoted(tokenLabel)
                    + "; those present are "
                    + SafeText.of(labels.values().stream()
                            .filter(label -> !label.isEmpty())
                            .toList()
                            .toString()));
        } else if (slots.size() > 1) {
            throw new MalformedException("the PKCS#11 tokens in the slots " + slots + " are all labelled "
                    + SafeText.quoted(tokenLabel) + ". Choose one by its slot");
        }
        return slots.get(0);
    }

    private static Map<Long, String> labelsOf(Path library) {
        try {
            return TokenInfo.labels(nameOf(library));
        } catch (InvocationTargetException e) {
            throw failure(e, false);
        } catch (ReflectiveOperationException e) {
            throw new MalformedException(
                    "this JVM does not give access to PKCS#11 token labels. Choose the token by its slot,"
                            + " or start Java with --add-exports " + TokenInfo.EXPORT + "=ALL-UNNAMED",
                    e);
        }
    }

    /** The library's path, in a form that is safe to put in a SunPKCS11 configuration. */
    private static String nameOf(Path library) {
        String name = library.toAbsolutePath().toString();
        if (!name.matches("[^\"$\\p{Cntrl}]+") || !Files.isRegularFile(library)) {
            throw new MalformedException("there is no PKCS#11 library " + SafeText.quoted(name));
        }
        return name.replace("\\", "/");
    }

    /** A wrong PIN must never be reported as an outage, because the caller's retries would lock the token. */
    private static RuntimeException failure(Exception thrown, boolean emptyPin) {
        String why = Causes.innermost(thrown);
        String message = "the PKCS#11 token cannot be used: " + why;
        // Some libraries report an empty PIN as CKR_ARGUMENTS_BAD.
        return why.contains("CKR_PIN_") || (emptyPin && why.contains("CKR_ARGUMENTS_BAD"))
                ? new MalformedException(message, thrown)
                : new UnavailableException(message, thrown);
    }
}
