package org.vouchsafe.registrar.ca;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.settings.Fields;

/** Loads the domain's CAs from the settings and the data directory, and reloads them when those files change. */
public final class CaFiles implements Supplier<CaSet> {
    private static final Pattern FORMER = Pattern.compile("former-ca-[\\w-]+\\.pem");
    private static final Pattern CROSS = Pattern.compile("cross-[\\w-]+\\.pem");

    private final Path keys;
    private final Supplier<Credential> configured;
    private final List<Credential> configuredFormer;
    private volatile CaSet set;
    private volatile Optional<String> fault = Optional.empty();
    private List<Object> stamp;

    /** Throws a {@link MalformedException} if a CA cannot sign certificates and CRLs. */
    public CaFiles(Path folder, Supplier<Credential> configured, Fields settings) {
        keys = folder.resolve("keys");
        this.configured = configured;
        Fields named = settings.section("former-cas");
        configuredFormer = named.keys().stream()
                .map(name -> CredentialFiles.read(named.section(name), "").get())
                .toList();
        Credential current = configured.get();
        settings.section("ca").about("certificate", () -> requireFit(current));
        stamp = stampOf(current);
        set = read(current);
    }

    public static Path formerFile(Path folder, CaId id) {
        return folder.resolve("keys/former-ca-" + id + ".pem");
    }

    /** The file to which a former CA is moved once it is no longer trusted. The registrar never reads it. */
    public static Path retiredFile(Path folder, CaId id) {
        return folder.resolve("keys/retired-ca-" + id + ".pem");
    }

    /** The file for the cross certificates between a former CA and its successor. */
    public static Path crossFile(Path folder, CaId former) {
        return folder.resolve("keys/cross-" + former + ".pem");
    }

    /** Returns the CA if it may sign certificates and CRLs, and throws otherwise. */
    public static Credential requireFit(Credential ca) {
        if (!ca.certificate().isCa()) {
            throw new MalformedException(ca.certificate() + " is not a CA certificate");
        } else if (!ca.certificate().maySignCertificatesAndCrls()) {
            throw new MalformedException("the key usage of " + ca.certificate()
                    + " lacks keyCertSign or cRLSign, so verifiers would refuse its certificates or its CRL");
        }
        return ca;
    }

    @Override
    public CaSet get() {
        return set;
    }

    /** The reason why the last reload failed, if it did. */
    public Optional<String> fault() {
        return fault;
    }

    /**
     * Reloads changed files. If a file is unreadable or a CA is unusable, the previous CAs stay in use. A rollover
     * writes the former CA before the new one, so the former CAs are read last and none is missed.
     */
    public synchronized void refresh() {
        Credential current = configured.get();
        List<Object> now = stampOf(current);
        if (now.equals(stamp) && fault.isEmpty()) {
            return;
        }
        stamp = now;
        try {
            set = read(requireFit(current));
            fault = Optional.empty();
        } catch (MalformedException e) {
            fault = Optional.of("the changed CA files could not be reloaded, so the previous CAs remain in use: "
                    + String.valueOf(e.getMessage()).replace(keys + "/", "keys/"));
        }
    }

    private CaSet read(Credential current) {
        Set<CaId> seen = new HashSet<>(Set.of(CaId.of(current.certificate())));
        List<Credential> former = Stream.concat(
                        configuredFormer.stream(), files(FORMER).stream().map(file -> KeyFiles.credential(file, file)))
                .filter(ca -> seen.add(CaId.of(ca.certificate())))
                .map(CaFiles::requireFit)
                .toList();
        return new CaSet(current, former, KeyFiles.certificates(files(CROSS)));
    }

    private List<Object> stampOf(Credential current) {
        Stream<Object> files = Stream.of(FORMER, CROSS)
                .flatMap(names -> files(names).stream())
                .map(file -> List.of(
                        file, file.toFile().lastModified(), file.toFile().length()));
        return Stream.concat(Stream.of(current), files).toList();
    }

    private List<Path> files(Pattern names) {
        return Files.isDirectory(keys)
                ? Folders.filesIn(keys).stream()
                        .filter(file -> names.matcher(String.valueOf(file.getFileName()))
                                .matches())
                        .toList()
                : List.of();
    }
}
