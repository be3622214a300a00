package org.vouchsafe.yang;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;

/** One revision of a module or submodule: read, linked to its imports, and found valid. */
public final class Schema {
    private final Source source;
    private final Library library;
    private final List<Node> nodes;

    private Schema(Source source, Library library) {
        this.source = source;
        this.library = library;
        Expander expander = new Expander(library);
        nodes = expander.expand(own());
        // The imports are expanded only so that the size limit covers everything that yangtools is about to build.
        expander.expand(
                library.sources().stream().filter(each -> !own().contains(each)).toList());
        Validator.validate(library);
    }

    /**
     * Reads a module. Imports are searched for in the file's directory, then in {@code folders}, and then among the
     * bundled modules.
     *
     * @throws MalformedException if a file is missing or is not valid YANG
     */
    public static Schema read(Path file, List<Path> folders) {
        Source source = Source.read(file);
        for (Path folder : folders) {
            if (!Files.isDirectory(folder)) {
                throw new MalformedException(folder + " is not a directory");
            }
        }
        List<Path> path = Stream.concat(Stream.of(folderOf(file)), folders.stream())
                .distinct()
                .toList();
        try {
            return new Schema(source, new Library(source, path));
        } catch (StackOverflowError e) {
            throw new MalformedException(file + ": an expression or a chain of definitions is nested too deeply", e);
        }
    }

    /** The directory that contains a file. It is relative if the file's path is. */
    public static Path folderOf(Path file) {
        return requireNonNullElse(file.getParent(), Path.of("."));
    }

    public String name() {
        return source.name();
    }

    /** The date of the newest revision. */
    public Optional<String> revision() {
        return history().newest().map(History.Revision::date);
    }

    /** The label of the newest revision. */
    public Optional<String> label() {
        return history().newest().flatMap(History.Revision::label);
    }

    Source source() {
        return source;
    }

    /** The name that qualifies its nodes, which for a submodule is its module's. */
    String module() {
        return source.root().origin().module();
    }

    History history() {
        return source.history();
    }

    Library library() {
        return library;
    }

    /** A module with its submodules, or a submodule alone. */
    List<Source> own() {
        return source.isSubmodule() ? List.of(source) : library.family(source);
    }

    List<Node> nodes() {
        return nodes;
    }
}
