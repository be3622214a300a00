package org.vouchsafe.masa.inventory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.server.json.JsonMembers;

@DisplayName("What a sales sheet calls an owner")
class OwnerAliasesTest extends BackOffice {
    @Test
    @DisplayName("may be its display name or an alias, in any case and punctuation")
    void resolved() {
        String owner = owner(scene().domainCa);
        changeOwner(owner, "display-name", "Acme Corp.", "add-aliases", List.of("M\u00fcller & S\u00f6hne", "C-4711"));
        importing("serial-number;owner\nAL-101;ACME CORP\nAL-202;m\u00fcller & s\u00f6hne\nAL-303;c4711\n");
        importing("AL-404", "owner", "Acme Corp.");
        assertThat(List.of("AL-101", "AL-202", "AL-303", "AL-404"))
                .allSatisfy(serial -> assertThat(ownerOf(serial)).isEqualTo(owner));

        declined(() -> importing("serial-number;owner\nAL-505;C-47-11\n"), 400, "no owner");

        changeOwner(owner, "remove-aliases", "c-4711");
        declined(() -> importing("serial-number;owner\nAL-505;C-4711\n"), 400, "no owner");
        declined(() -> changeOwner(owner, "remove-aliases", "c-4711"), 400, "no alias");
    }

    @Test
    @DisplayName("is never another owner's, and is not the owner's own to choose")
    void neverShared() {
        String one = owner(scene().domainCa);
        String other = owner(scene().domainCa);
        changeOwner(one, "display-name", "Globex, Inc.");
        declined(() -> changeOwner(other, "add-aliases", "globex inc"), 409, "already refers to the owner " + one);
        declined(() -> changeOwner(other, "display-name", one.toUpperCase(Locale.ROOT)), 409, "already refers to");
        declined(
                () -> admin.at("owners").send("POST", json("name", "globex-inc", "anchors", pem(scene().domainCa))),
                409,
                "already refers to");
        declined(
                () -> as(other).at("owners", other).send("PATCH", json("add-aliases", "Initech")),
                403,
                "only the manufacturer");
        admin.at("owners", one).send("DELETE", json());
        assertThat(JsonMembers.text(changeOwner(other, "display-name", "Globex, Inc."), "display-name"))
                .isEqualTo("Globex, Inc.");
    }
}
