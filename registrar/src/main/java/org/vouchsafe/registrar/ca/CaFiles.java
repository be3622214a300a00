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

/** Reads the domain's CAs from the settings and the folder, and again when those files change. */
public final class CaFiles implements Supplier<CaSet> {
    private static final Pattern FORMER = Pattern.compile("former-ca-[\\w-]+\\.pem");
    private static final Pattern CROSS = Pattern.compile("cross-[\\w-]+\\.pem");

    private final Path keys;
    private final Supplier<Credential> configured;
    private final List<Credential> configuredFormer;
    private volatile CaSet set;
    private volatile Optional<String> fault = Optional.empty();
    private List<Object> stamp;

    /** Throws a {@link MalformedException} if a CA is unfit. */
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

    /** Where a former CA goes once it is no longer trusted. Nothing reads it. */
    public static Path retiredFile(Path folder, CaId id) {
        return folder.resolve("keys/retired-ca-" + id + ".pem");
    }

    /** For the cross certificates between a former CA and its successor. */
    public static Path crossFile(Path folder, CaId former) {
        return folder.resolve("keys/cross-" + former + ".pem");
    }

    /** Gives it back, if it can issue certificates and revoke them. */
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

    /** Why changed files are not in use. */
    public Optional<String> fault() {
        return fault;
    }

    /** What cannot be read or is unfit leaves the CAs as they were. A rollover writes the former CA first, so that is read last. */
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
