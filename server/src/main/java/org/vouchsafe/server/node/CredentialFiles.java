package org.vouchsafe.server.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Pkcs11;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.settings.Fields;

/** A key and its certificates, from the files or the PKCS#11 token that a section of the settings specifies. */
public final class CredentialFiles implements Supplier<Credential> {
    private static final Logger LOG = LoggerFactory.getLogger(CredentialFiles.class);
    private static final int RETRY_EVERY = 10;

    private final String setting;
    private final UnaryOperator<String> withoutPaths;
    private final List<Path> files;
    private final Supplier<Credential> loader;
    private final Optional<TokenWatch> token;
    private volatile Credential current;
    private volatile Optional<String> fault = Optional.empty();
    private List<Object> stamp;
    private int refreshes;

    CredentialFiles(Fields section, List<Path> files, Optional<TokenWatch> token, Supplier<Credential> loader) {
        this(section.name(), section::withoutPaths, files, token, loader);
    }

    private CredentialFiles(
            String setting,
            UnaryOperator<String> withoutPaths,
            List<Path> files,
            Optional<TokenWatch> token,
            Supplier<Credential> loader) {
        this.setting = setting;
        this.withoutPaths = withoutPaths;
        this.files = files;
        this.token = token;
        this.loader = loader;
        stamp = stampOf(files);
        current = loader.get();
    }

    /**
     * Reads the settings {@code certificate} and {@code key} (unless the key is in the certificate file), or else
     * {@code pkcs11}. The chain must not use ML-DSA.
     */
    public static CredentialFiles read(Fields section, String defaultFile) {
        return read(section, defaultFile, KeyRules::classical);
    }

    /** As {@link #read(Fields, String)}, for a voucher signing key, which may be ML-DSA. */
    public static CredentialFiles readVoucherSigner(Fields section, String defaultFile) {
        return read(section, defaultFile, KeyRules::forVouchers);
    }

    /** A voucher signing key that must chain to this root, from a file that is not in the settings. */
    public static CredentialFiles voucherSignerIn(Path file, String name, Cert root) {
        return new CredentialFiles(
                name,
                fault -> fault.replace(file.toString(), String.valueOf(file.getFileName())),
                List.of(file, file),
                Optional.empty(),
                () -> KeyRules.under(root, KeyRules.forVouchers(KeyFiles.credential(file, file))));
    }

    private static CredentialFiles read(Fields section, String defaultFile, UnaryOperator<Credential> rule) {
        if (section.has("pkcs11")) {
            return readToken(section);
        }
        Path certificate = section.file(
                defaultFile.isEmpty() ? section.required("certificate") : section.text("certificate", defaultFile));
        Path key = section.text("key").map(section::file).orElse(certificate);
        Supplier<String> password = Secrets.read(section, "password", KeyFiles.PASSWORD_VARIABLE);
        return section.about(
                "certificate",
                () -> new CredentialFiles(
                        section,
                        List.of(certificate, key),
                        Optional.empty(),
                        () -> rule.apply(KeyFiles.credential(certificate, key, password.get()))));
    }

    private static CredentialFiles readToken(Fields section) {
        Fields token = section.section("pkcs11");
        Path library = token.file(token.required("library"));
        Optional<Long> slot = token.parsed("slot", text -> Values.number(text, 0, Integer.MAX_VALUE));
        Optional<String> tokenLabel = token.text("token");
        if (slot.isPresent() && tokenLabel.isPresent()) {
            throw token.fault("token", "cannot be used together with slot. Set only one of them");
        }
        String label = token.required("label");
        Supplier<String> pin = Secrets.read(token, "pin", "MASA_PKCS11_PIN");
        TokenWatch watch = new TokenWatch(token.parsed(
                "exit-after", text -> text.equals("never") ? Optional.empty() : Optional.of(Values.span(text)), "5m"));
        List<Path> issuers =
                section.text("certificate").map(section::file).stream().toList();
        TokenLogin login = new TokenLogin(pin, given -> {
            // A PKCS#11 token that reconnects may be in another slot.
            Optional<Long> now = slot.or(() -> tokenLabel.map(each -> Pkcs11.slotOf(library, each)));
            return Pkcs11.open(new Pkcs11.Address(library, now, label), given, KeyFiles.certificates(issuers));
        });
        try {
            return section.about("pkcs11", () -> new CredentialFiles(section, issuers, Optional.of(watch), login));
        } catch (UnavailableException e) {
            throw new StartupException(section.name() + ".pkcs11: " + e.getMessage(), e);
        }
    }

    /** For a section that may be left out, in favour of another credential. */
    public static Optional<CredentialFiles> readIfGiven(Fields section) {
        return section.keys().isEmpty() ? Optional.empty() : Optional.of(read(section, ""));
    }

    @Override
    public Credential get() {
        return current;
    }

    /** The name of the settings section that configures this key. */
    public String setting() {
        return setting;
    }

    /** The one file that holds both key and chain, if there is such a file. */
    public Optional<Path> soleFile() {
        return token.isPresent() || !files.get(0).equals(files.get(1)) ? Optional.empty() : Optional.of(files.get(0));
    }

    /** Why the changed files could not be loaded, or why the PKCS#11 token cannot sign. */
    public Optional<String> fault() {
        return fault;
    }

    /** The earliest expiry of any certificate in the chain. */
    public Instant notAfter() {
        return current.chain().stream()
                .map(Cert::notAfter)
                .min(Comparator.naturalOrder())
                .orElseThrow();
    }

    /**
     * Reloads changed files, or logs in again to a PKCS#11 token that has failed. If loading fails, the old key stays
     * in use.
     */
    synchronized void refresh() {
        List<Object> now = stampOf(files);
        // Retry periodically, because a new password or file mode can fix a failure without changing the stamp.
        boolean retry = ++refreshes % RETRY_EVERY == 0 && (tokenFails() || fault.isPresent());
        if (now.equals(stamp) && !retry) {
            return;
        }
        stamp = now;
        try {
            current = loader.get();
            fault = Optional.empty();
            token.ifPresent(TokenWatch::answered);
            LOG.info(
                    "reloaded {}: the certificate is now {}, valid until {}",
                    setting(),
                    current.certificate(),
                    current.certificate().notAfter());
        } catch (MalformedException e) {
            token.ifPresent(TokenWatch::answered);
            note(e);
        } catch (UnavailableException e) {
            note(e);
        }
    }

    /** Whether the PKCS#11 token has been unreachable for longer than {@code exit-after}. */
    boolean needsRestart(Instant now) {
        return token.isPresent() && token.get().hasRunOut(now);
    }

    private boolean tokenFails() {
        if (token.isEmpty()) {
            return false;
        }
        token.get().asking();
        boolean works = current.key().works();
        if (works) {
            token.get().answered();
        }
        return !works;
    }

    private void note(RuntimeException failure) {
        Optional<String> cause = Optional.ofNullable(failure.getMessage()).map(withoutPaths);
        if (!fault.equals(cause)) {
            LOG.error("{} cannot be reloaded: {}", setting(), failure.getMessage());
        }
        fault = cause;
    }

    private static List<Object> stampOf(List<Path> files) {
        return files.stream()
                .<Object>map(file -> {
                    try {
                        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
                        return List.of(
                                attributes.lastModifiedTime(), attributes.size(), String.valueOf(attributes.fileKey()));
                    } catch (IOException missing) {
                        return List.of();
                    }
                })
                .toList();
    }
}
