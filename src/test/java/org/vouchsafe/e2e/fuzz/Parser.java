package org.vouchsafe.e2e.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The targets for Jazzer; CONTRIBUTING.md has the command. A target is a group of readers. If it has several, the first
 * byte of an input picks the one that gets the rest.
 */
public enum Parser {
    ARTIFACT(BrskiReaders::artifact),
    PAYLOAD(BrskiReaders::payload),
    PKI(BrskiReaders::pki),
    AGENT(BrskiReaders::agent),
    TEXT(BrskiReaders::text),
    SETTINGS(BrskiReaders::settings),
    ENROLLMENT(EnrollmentReaders::all),
    SZTP(SztpReaders::all),
    KEYS(KeyFileReaders::all),
    SHEET(SheetReaders::all),
    YANG(() -> both(ConfigurationReaders.all(), YangReaders.all())),
    BACKUP(BackupReaders::all),
    HTTP(() -> both(RequestReaders.all(), ReplyReaders.all()));

    private static List<Reader> fuzzed = List.of();

    @SuppressWarnings("ImmutableEnumChecker") // A method reference.
    private final Supplier<List<Reader>> readers;

    Parser(Supplier<List<Reader>> readers) {
        this.readers = readers;
    }

    /** Takes the target's name and its corpus folder, to which it adds samples that are made with this run's keys. */
    public static void fuzzerInitialize(String[] arguments) throws IOException {
        fuzzed = valueOf(arguments[0]).readers();
        Path corpus = Files.createDirectories(Path.of(arguments[1]));
        for (int index = 0; index < fuzzed.size(); index++) {
            Bytes choice = fuzzed.size() == 1 ? Bytes.EMPTY : Bytes.of(new byte[] {(byte) index});
            List<Bytes> samples = fuzzed.get(index).samples().get();
            for (int i = 0; i < samples.size(); i++) {
                Bytes input = choice.concat(samples.get(i));
                Files.write(corpus.resolve("sample-" + index + "-" + i), input.toArray());
            }
        }
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (fuzzed.size() == 1) {
            fuzzed.get(0).refusal(Bytes.of(input));
        } else if (input.length > 0) {
            fuzzed.get(Byte.toUnsignedInt(input[0]) % fuzzed.size())
                    .refusal(Bytes.of(input).slice(1, input.length));
        }
    }

    List<Reader> readers() {
        return readers.get();
    }

    private static List<Reader> both(List<Reader> some, List<Reader> others) {
        return Stream.concat(some.stream(), others.stream()).toList();
    }
}
