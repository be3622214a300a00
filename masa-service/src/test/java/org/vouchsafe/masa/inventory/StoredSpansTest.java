package org.vouchsafe.masa.inventory;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

class StoredSpansTest {
    @Test
    void aStoredCapitalMKeepsItsMeaningInSpansAlone() {
        String settings = "{'max-request-age': '9%1$s', 'nonceless': {'lifetime': '6 %1$s'}, 'serial-pattern': '6M'}";
        assertThat(StoredSpans.inMinutes(json(settings.formatted("M")))).isEqualTo(json(settings.formatted("m")));
    }

    private static Item.Members json(String text) {
        return Json.read(Bytes.utf8(text.replace('\'', '"'))).asMembers("settings");
    }
}
