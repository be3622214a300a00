package org.vouchsafe.server.settings;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Values;

/**
 * Named values, read by type. An error message includes the file and line if there is one, the key, and how to fix it.
 */
public final class Fields {
    private final Item.Members members;
    private final String prefix;
    private final Source source;
    private final Set<String> known = new LinkedHashSet<>();
    private final Map<String, Fields> sections = new LinkedHashMap<>();

    Fields(Item.Members members, String prefix, Source source) {
        this.members = members;
        this.prefix = prefix;
        this.source = source;
    }

    /** Fields from an API caller. They cannot refer to files. */
    public static Fields of(Item.Members members) {
        return new Fields(members, "", new Source(Optional.empty(), Map.of()));
    }

    /** Lets a command-line option override a value. */
    public Fields overridden(String key, Optional<String> value) {
        value.ifPresent(given -> source.overrides.put(prefix + key, given));
        return this;
    }

    /** The full dotted key of this section. */
    public String name() {
        return prefix.replaceFirst("\\.$", "");
    }

    public boolean has(String key) {
        return members.get(key).filter(item -> !(item instanceof Item.Null)).isPresent();
    }

    /**
     * Whether the key is written in this section, with or without a value. For settings that can be inherited from
     * another section.
     */
    public boolean gives(String key) {
        known.add(key);
        return members.get(key).isPresent();
    }

    /** The fields under a key; none if it is absent. */
    public Fields section(String key) {
        return sections.computeIfAbsent(key, absent -> {
            Item item = item(key).orElse(Item.Members.NONE);
            if (!(item instanceof Item.Members inner)) {
                throw fault(key, "must contain named values, not a single value or a list");
            }
            return new Fields(inner, prefix + key + ".", source);
        });
    }

    /** The keys, for a section whose keys are names of the user's choice. */
    public List<String> keys() {
        return members.map().keySet().stream().map(key -> key.asText("a name")).toList();
    }

    public Optional<String> text(String key) {
        if (source.file().isPresent()
                && members.get(key).filter(Item.Null.class::isInstance).isPresent()) {
            throw fault(key, "has no value. Set a value, or remove the line");
        }
        Optional<String> text = item(key).map(item -> scalar(key, item));
        note(key, text, "");
        return text;
    }

    public String text(String key, String fallback) {
        Optional<String> text = text(key);
        note(key, text, fallback);
        return text.orElse(fallback);
    }

    public String required(String key) {
        return text(key).orElseThrow(() -> fault(key, "is missing"));
    }

    public <T> T required(String key, Function<String, T> parser) {
        return parsed(key, parser).orElseThrow(() -> fault(key, "is missing"));
    }

    /** Text that is never shown among the settings. */
    public Optional<String> secret(String key) {
        Optional<String> text = text(key);
        note(key, text.map(hidden -> "(hidden)"), "");
        return text;
    }

    /** A list; a single value counts as a list of one. */
    public List<String> list(String key) {
        return listOr(key, List.of());
    }

    /** The fallback applies if the list is absent, but not if it is empty. */
    public List<String> listOr(String key, List<String> fallback) {
        List<String> list = item(key).stream()
                .flatMap(item -> item instanceof Item.Array array ? array.items().stream() : Stream.of(item))
                .map(item -> scalar(key, item))
                .toList();
        note(
                key,
                Optional.of(list).filter(given -> !given.isEmpty()).map(given -> String.join(", ", given)),
                String.join(", ", fallback));
        return has(key) ? list : fallback;
    }

    public <T> List<T> list(String key, Function<String, T> parser) {
        List<String> list = list(key);
        return about(key, () -> list.stream().map(parser).toList());
    }

    /**
     * A list in which each entry is either an object, or a single value that is shorthand for the field {@code main}.
     */
    public <T> List<T> objects(String key, String main, Function<Fields, T> reader) {
        List<Item> entries = item(key).map(list -> list.asArray(key)).orElse(List.of());
        return about(
                key,
                () -> entries.stream()
                        .map(entry -> {
                            Fields fields = of(
                                    entry instanceof Item.Members given ? given : Item.Members.NONE.with(main, entry));
                            T value = reader.apply(fields);
                            fields.refuseUnknown();
                            return value;
                        })
                        .toList());
    }

    /** A value that the parser reads, or refuses with a {@link MalformedException}. */
    public <T> Optional<T> parsed(String key, Function<String, T> parser) {
        return text(key).map(text -> about(key, () -> parser.apply(text)));
    }

    public <T> T parsed(String key, Function<String, T> parser, String fallback) {
        String text = text(key, fallback);
        return about(key, () -> parser.apply(text));
    }

    public int number(String key, int least, int most, int fallback) {
        return parsed(key, text -> (int) Values.number(text, least, most), String.valueOf(fallback));
    }

    public boolean flag(String key, boolean fallback) {
        return parsed(key, Values::flag, String.valueOf(fallback));
    }

    public <E extends Enum<E>> E choice(String key, E fallback) {
        return parsed(key, text -> Values.choice(text, fallback.getDeclaringClass()), Values.word(fallback));
    }

    /** Certificates as text or, in a settings file, as the names of files or directories. */
    public List<Cert> certificates(String key) {
        List<String> entries = list(key);
        List<Cert> certificates = about(
                key,
                () -> entries.stream()
                        .flatMap(entry -> certificatesIn(entry).stream())
                        .distinct()
                        .toList());
        note(key, certificates.stream().map(Cert::toString).reduce((a, b) -> a + ", " + b), "");
        return certificates;
    }

    /** A file that a setting refers to, relative to the settings file. */
    public Path file(String name) {
        Path settings = source.file()
                .orElseThrow(() -> new MalformedException("file names are allowed only in the settings file"));
        try {
            Path named = settings.resolveSibling(name);
            source.namedFiles.add(named);
            return named;
        } catch (InvalidPathException e) {
            throw new MalformedException(SafeText.quoted(name) + " is not a valid file name", e);
        }
    }

    /** Every file that the settings file refers to, here and below, whether or not it has been asked for. */
    public List<NamedFile> namedFiles() {
        return NamedFile.in(source.file().orElseThrow().toAbsolutePath().resolveSibling(""), name(), members);
    }

    /**
     * Makes an error message safe for clients, by replacing the path of each file in the settings with just its name.
     */
    public String withoutPaths(String fault) {
        String shown = fault;
        for (Path file :
                source.namedFiles.stream().sorted(Comparator.reverseOrder()).toList()) {
            shown = shown.replace(file.toString(), String.valueOf(file.getFileName()));
        }
        return shown;
    }

    /** Runs the work, and reports any {@link MalformedException} as an error in this key. */
    public <T> T about(String key, Supplier<T> work) {
        try {
            return work.get();
        } catch (MalformedException e) {
            throw fault(key, requireNonNull(e.getMessage()));
        }
    }

    public MalformedException fault(String key, String what) {
        return source.fault(prefix + key, what);
    }

    /** Refuses any key, here or in a subsection, that was never read. Such a key is most likely a typo. */
    public void refuseUnknown() {
        for (String key : keys()) {
            if (!known.contains(key)) {
                throw fault(key, "is not known. " + Spelling.suggestion(key, known));
            }
        }
        sections.values().forEach(Fields::refuseUnknown);
    }

    /** All that has been read here and below, with keys relative to here. */
    public List<Setting> settings() {
        return source.read.values().stream()
                .filter(setting -> setting.key().startsWith(prefix))
                .map(setting ->
                        new Setting(setting.key().substring(prefix.length()), setting.value(), setting.origin()))
                .toList();
    }

    private List<Cert> certificatesIn(String entry) {
        if (source.file().isEmpty() || KeyFiles.recognizes(Bytes.utf8(entry))) {
            return KeyFiles.certificates(Bytes.utf8(entry));
        }
        Path file = file(entry);
        return KeyFiles.certificates(Files.isDirectory(file) ? Folders.filesIn(file) : List.of(file));
    }

    private Optional<Item> item(String key) {
        known.add(key);
        return Optional.ofNullable(source.overrides.get(prefix + key))
                .map(Item::of)
                .or(() -> members.get(key))
                .filter(item -> !(item instanceof Item.Null));
    }

    private String scalar(String key, Item item) {
        if (item instanceof Item.Text text) {
            return text.value();
        } else if (item instanceof Item.Int || item instanceof Item.Bool) {
            return Json.write(item).text();
        }
        throw fault(key, "must be a single value");
    }

    private void note(String key, Optional<String> given, String fallback) {
        String path = prefix + key;
        source.read.put(
                path, new Setting(path, given.orElse(fallback), given.isPresent() ? source.origin(path) : "default"));
    }
}
