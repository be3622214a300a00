package org.vouchsafe.yang;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** A module with everything that it imports and includes, found in directories or among the bundled modules. */
final class Library {
    private static final Map<String, String> SHIPPED = Map.of(
            "ietf-yang-types", "ietf-yang-types@2013-07-15.yang",
            "ietf-inet-types", "ietf-inet-types@2013-07-15.yang");

    private static final Set<String> REFERRING =
            Set.of("type", "uses", "base", "if-feature", "augment", "deviation", "path", "must", "when", "default");

    private final Source root;
    private final List<Path> folders;
    private final Map<String, Source> byFile = new HashMap<>();
    private final IdentityHashMap<Statement, Source> links = new IdentityHashMap<>();
    /** Each source, and the module that it is or belongs to. */
    private final Map<Source, Source> owners = new LinkedHashMap<>();

    /** Each module is taken from the first directory that has it. */
    Library(Source root, List<Path> folders) {
        this.root = root;
        this.folders = folders;
        Source module =
                root.root().first("belongs-to").map(link -> find(link, "")).orElse(root);
        link(module, module);
        if (!owners.containsKey(root)) {
            throw root.root().fault(module.root().origin().file() + " does not include this submodule");
        }
    }

    Set<Source> sources() {
        return owners.keySet();
    }

    /** The module that this source is or belongs to, and all its submodules. */
    List<Source> family(Source member) {
        return sources().stream()
                .filter(each -> Objects.equals(owners.get(each), owners.get(member)))
                .toList();
    }

    /**
     * The source that an import or include refers to. Empty for a module that is imported only for its known
     * extensions.
     */
    Optional<Source> target(Statement link) {
        return Optional.ofNullable(links.get(link));
    }

    Optional<Source> withPrefix(Source from, String prefix) {
        return from.root().all("import").stream()
                .filter(link -> link.value("prefix").equals(Optional.of(prefix)))
                .findFirst()
                .flatMap(this::target);
    }

    private void link(Source source, Source owner) {
        if (owners.putIfAbsent(source, owner) != null) {
            return;
        }
        for (Statement include : source.root().all("include")) {
            Source submodule = find(include, owner.history().date());
            links.put(include, submodule);
            link(submodule, owner);
        }
        for (Statement link : source.root().all("import")) {
            if (!Extensions.areKnown(link.argument()) || refersTo(source, link.argument())) {
                Source module = find(link, "");
                links.put(link, module);
                link(module, module);
            }
        }
    }

    private static boolean refersTo(Source source, String module) {
        return source.root()
                .andDescendants()
                .anyMatch(each ->
                        REFERRING.contains(each.keyword()) && each.expression().contains(module + ":"));
    }

    /**
     * Finds the revision that the import or include specifies, or else the newest (versioning section 5.1). A submodule
     * dated no later than {@code asOf} is preferred, so that two revisions of a module can share a directory with both
     * of their submodules.
     */
    private Source find(Statement link, String asOf) {
        String name = link.argument();
        if (name.equals(root.name())) {
            return root;
        }
        Optional<String> pinned = link.value("revision-date");
        Predicate<Source> fits = each -> each.name().equals(name)
                && pinned.map(each.history().date()::equals).orElse(true);
        Comparator<Source> preference = Comparator.comparing(
                        (Source each) -> each.history().date().compareTo(asOf) <= 0 && !asOf.isEmpty())
                .thenComparing(each -> each.history().date());
        for (Path folder : folders) {
            Optional<Source> found =
                    candidates(folder, name).stream().filter(fits).max(preference);
            if (found.isPresent()) {
                return found.get();
            }
        }
        String file = name + pinned.map(date -> "@" + date).orElse("") + ".yang";
        return Optional.ofNullable(SHIPPED.get(name))
                .map(shipped -> byFile.computeIfAbsent("shipped:" + shipped, key -> shipped(shipped)))
                .filter(fits)
                .orElseThrow(() -> link.fault(link.keyword() + " " + name + ": there is no " + file + " in "
                        + folders.stream().map(Path::toString).collect(joining(" or "))
                        + ". Put it there, or specify its directory with --path"));
    }

    private List<Source> candidates(Path folder, String name) {
        Pattern named = Pattern.compile(Pattern.quote(name) + "([@#].+)?\\.yang");
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(
                            file -> named.matcher(file.getFileName().toString()).matches())
                    .sorted()
                    .map(file -> byFile.computeIfAbsent(file.toString(), key -> Source.read(file)))
                    .toList();
        } catch (IOException e) {
            throw new MalformedException("cannot list " + folder + ": " + LocalFiles.reason(e), e);
        }
    }

    private static Source shipped(String file) {
        try (InputStream in = requireNonNull(Library.class.getResourceAsStream("/META-INF/yang/" + file), file)) {
            return new Source(file, SourceText.decode(file, Bytes.of(in.readAllBytes())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
