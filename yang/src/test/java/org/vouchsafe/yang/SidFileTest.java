package org.vouchsafe.yang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.testing.Outside;

@DisplayName("SID files")
class SidFileTest {
    @TempDir
    Path folder;

    /** Each item is {@code name=sid}. */
    private SidFile sids(String module, String items) {
        String list = items.replaceAll("(\\w+)=(\\S+)", "{'namespace':'data','identifier':'/m:$1','sid':$2}")
                .replace(' ', ',');
        String json = "{'ietf-sid-file:sid-file':{'module-name':'%s','item':[%s]}}".formatted(module, list);
        return SidFile.read(new Modules(folder).write("m.sid", json.replace('\'', '"')));
    }

    private Comparison unchanged() {
        return new Modules(folder).compare("container a; container d;", "container a; container d;");
    }

    @Test
    @DisplayName("RFC 9595 1: a SID is assigned permanently")
    void moved() {
        Comparison comparison =
                unchanged().withSids(sids("m", "a=1 b=2 c=3 d=4"), sids("m", "a='9' x='2' d='4' e='5'"));
        assertThat(Modules.lines(comparison.changes()))
                .containsExactly(
                        "/m:a: SID 1 is now 9", "/m:b: SID 2 withdrawn; 2 now means /m:x", "/m:c: SID 3 withdrawn");
        assertThat(comparison.verdict()).isEqualTo(Grade.NON_BACKWARDS_COMPATIBLE);
        assertThat(comparison.moduleVerdict()).isEqualTo(Grade.EDITORIAL);
        assertThat(comparison.narrowedTo(List.of("a")).changes()).hasSize(1);
        assertThat(comparison.narrowedTo(List.of("d")).changes()).isEmpty();
    }

    @ParameterizedTest(name = "RFC 9595 4: {2}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            m | a=1 b=1 | SID 1 is assigned twice
            m | a=1 a=2 | is listed twice
            m | a=-1 | is not a SID
            m | a='9223372036854775808' | is not a SID
            m | {} | namespace is missing
            m | { | the JSON is malformed
            o | a=1 | not for m
            """)
    void faults(String module, String items, String message) {
        assertThatThrownBy(() -> unchanged().withSids(sids(module, items), sids("m", "a=1")))
                .isInstanceOf(MalformedException.class)
                .hasMessageContainingAll("m.sid", message);
    }

    @Test
    void theVouchersOwnFileIsRead() throws IOException {
        Path published = Outside.vector("sid/ietf-voucher@2025-12-18.sid");
        Path edited = new Modules(folder)
                .write("edited.sid", Files.readString(published).replace("2452", "2499"));
        assertThat(Modules.lines(
                        SidFile.read(published).changesTo(SidFile.read(edited)).toList()))
                .containsExactly("/ietf-voucher:voucher/assertion: SID 2452 is now 2499");
    }
}
