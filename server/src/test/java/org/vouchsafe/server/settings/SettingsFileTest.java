package org.vouchsafe.server.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;

@DisplayName("A wrong setting is reported with its file, line, key and fix")
class SettingsFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            listen:~  port: 70000        | line 2: listen.port: "70000" is not a whole number from 0 to 65535
            listen:~  prot: 1            | line 2: listen.prot: is not known. Did you mean port?
            ~~zzzzzz: 1                  | line 3: zzzzzz: is not known. Valid names here: listen, open, lifetime, unit, cas
            listen: 9443                 | line 1: listen: must contain named values
            open: maybe                  | line 1: open: "maybe" is neither true nor false
            open: [yes, no]              | line 1: open: must be a single value
            lifetime: 14                 | line 1: lifetime: "14" is not a duration like 30s
            unit: furlongs               | line 1: unit: "furlongs" is not one of nanoseconds, microseconds
            cas: [absent.pem]            | line 1: cas: cannot read
            open: yes~open: no           | line 2: open is set twice. Remove one
            listen:~\tport: 1            | Indent with spaces, not tabs
            just words                   | settings must be written as "name: value"
            open: !%20 yes               | is not valid YAML
            a: &a [*a]                   | line 1: the settings are nested too deeply
            """)
    void faults(String yaml, String message) throws IOException {
        Path file = write(yaml.replace('~', '\n'), UTF_8);
        assertThatThrownBy(() -> readAll(YamlFile.read(file)))
                .isInstanceOf(MalformedException.class)
                .hasMessageStartingWith(file.toString())
                .hasMessageContaining(message);
    }

    @Test
    @DisplayName("each value says where it came from, and a secret is not shown")
    void origins() throws IOException {
        Path file = write("host: a\nport: 1\ndatabase: hunter2\n", UTF_8);
        Fields fields = YamlFile.read(file).overridden("port", Optional.of("2"));
        fields.text("host");
        fields.number("port", 0, 9, 0);
        fields.flag("open", true);
        fields.secret("database");
        assertThat(fields.settings())
                .containsExactly(
                        new Setting("host", "a", file.getFileName() + " line 1"),
                        new Setting("port", "2", "command line"),
                        new Setting("open", "true", "default"),
                        new Setting("database", "(hidden)", file.getFileName() + " line 3"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    @DisplayName("a file from Windows is read, and YAML's guesses at types change nothing")
    void encodings(String charset) throws IOException {
        Path file = write("\ufeffnames: [no, 010, 1e3, M\u00fcller]\r\n", Charset.forName(charset));
        assertThat(YamlFile.read(file).list("names")).containsExactly("no", "010", "1e3", "M\u00fcller");
    }

    @Test
    @DisplayName("a legacy code page is refused, not guessed")
    void codePage() throws IOException {
        Path file = write("name: M\u00fcller\n", ISO_8859_1);
        assertThatThrownBy(() -> YamlFile.read(file)).hasMessageContainingAll("line 1", "Save the file as UTF-8");
    }

    @Test
    @DisplayName("only the settings file can name a file, and it does so relative to itself")
    void files() throws IOException {
        assertThat(YamlFile.read(write("", UTF_8)).file("ca.pem")).isEqualTo(folder.resolve("ca.pem"));
        assertThatThrownBy(() -> Fields.of(Item.Members.NONE).file("ca.pem")).isInstanceOf(MalformedException.class);
    }

    private static void readAll(Fields fields) {
        fields.section("listen").number("port", 0, 65_535, 0);
        fields.flag("open", false);
        fields.parsed("lifetime", Values::span);
        fields.choice("unit", TimeUnit.DAYS);
        fields.certificates("cas");
        fields.refuseUnknown();
    }

    private Path write(String text, Charset charset) throws IOException {
        return Files.writeString(folder.resolve("settings.yaml"), text, charset);
    }
}
