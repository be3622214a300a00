package org.vouchsafe.server.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Item;

@DisplayName("A member of a reply")
class JsonMembersTest {
    private final Item.Members reply =
            new JsonBuilder().put("owner", Optional.empty()).put("count", 2).item();

    @Test
    @DisplayName("is an error if it is missing, but not if it is null")
    void missing() {
        assertThat(JsonMembers.text(reply, "owner")).isEmpty();
        assertThat(JsonMembers.text(reply, "count")).isEqualTo("2");
        assertThatThrownBy(() -> JsonMembers.text(reply, "onwer")).hasMessage("onwer is missing");
        assertThatThrownBy(() -> JsonMembers.objects(reply, "items")).hasMessage("items is missing");
    }

    @Test
    @DisplayName("may be missing where the reader says so")
    void optional() {
        assertThat(JsonMembers.optional(reply, "note")).isEmpty();
        assertThat(JsonMembers.optionalObjects(reply, "items")).isEmpty();
    }
}
