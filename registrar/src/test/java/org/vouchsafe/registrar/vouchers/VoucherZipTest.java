package org.vouchsafe.registrar.vouchers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.voucher.Artifact;

@DisplayName("A zip of vouchers")
class VoucherZipTest {
    private final Map<String, Bytes> given = new LinkedHashMap<>();

    @TempDir
    Path folder;

    @Test
    void givesItsFilesButNotWhatAFileManagerAdded() throws IOException {
        Bytes content = Bytes.random(900);

        read(zip(Stream.of("v/", "v/A.vcj", "v/.DS_Store", "__MACOSX/v/._A.vcj", "../B.vcj"), content));

        assertThat(given).isEqualTo(Map.of("v/A.vcj", content, "../B.vcj", content));
    }

    @Test
    void isRefusedWholeIfItUnpacksToTooMuch() throws IOException {
        refused(zip(Stream.of("big"), Bytes.of(new byte[Artifact.MAX_BYTES + 1])), "larger than 256 KiB");
        refused(
                zip(IntStream.range(0, 50).mapToObj(String::valueOf), Bytes.of(new byte[100_000])),
                "10 times its size");
        refused(zip(IntStream.range(0, 100_001).mapToObj(String::valueOf), Bytes.EMPTY), "more than 100000 files");
    }

    @Test
    void isRefusedIfItIsEmptyCutShortOrHasANameTwice() throws IOException {
        Bytes two = zip(Stream.of("NAME-A", "NAME-B"), Bytes.utf8("x"));

        refused(zip(Stream.of("folder/"), Bytes.EMPTY), "contains no vouchers");
        refused(two.slice(0, two.length() / 2), "truncated");
        refused(
                Bytes.of(new String(two.toArray(), ISO_8859_1)
                        .replace("NAME-B", "NAME-A")
                        .getBytes(ISO_8859_1)),
                "twice");
    }

    @Test
    void noDamageChangesAFileUnnoticed() throws IOException {
        Random random = new Random(16);
        byte[] content = new byte[200];
        random.nextBytes(content);
        Bytes sound = zip(Stream.of("A", "B"), Bytes.of(content));
        for (int round = 0; round < 400; round++) {
            byte[] damaged = sound.toArray();
            damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
            given.clear();
            try {
                read(Bytes.of(damaged));
                assertThat(given.values()).containsOnly(Bytes.of(content));
            } catch (MalformedException refused) {
                assertThat(given).isEmpty();
            }
        }
    }

    private void refused(Bytes zip, String words) {
        assertThatThrownBy(() -> read(zip))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(words);
        assertThat(given).isEmpty();
    }

    private void read(Bytes zip) throws IOException {
        VoucherZip.read(Files.write(folder.resolve("v.zip"), zip.toArray()), "the zip", given::put);
    }

    private static Bytes zip(Stream<String> names, Bytes content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (String name : names.toList()) {
                zip.putNextEntry(new ZipEntry(name));
                zip.write(content.toArray());
            }
        }
        return Bytes.of(bytes.toByteArray());
    }
}
