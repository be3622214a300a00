package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.testing.Postgres;

class RegistrarOnPostgresTest {
    @Test
    @DisplayName("a registrar moves from H2 to PostgreSQL, renews its certificate, and goes on onboarding")
    void moved(@TempDir Path folder) {
        String database = Postgres.get().newDatabase();
        Path dir = folder.resolve("registrar");

        try (Testbed testbed = Testbed.builder().folder(folder).start()) {
            testbed.pledge().build().onboard(testbed.registrarUrl());
            Operator.masa(folder, "backup @backup.zip --dir @registrar");
        }
        Folders.delete(dir);
        Operator.masa(folder, "restore @backup.zip --dir @registrar --db " + database);
        try (Testbed testbed = Testbed.builder().folder(folder).start()) {
            Operator.masa(folder, "key rotate --dir @registrar");
            testbed.pledge().build().onboard(testbed.registrarUrl());
            assertThat(RunFile.client(dir)
                            .orElseThrow()
                            .at("pledges")
                            .all()
                            .map(pledge -> JsonMembers.text(pledge, "state")))
                    .containsExactly("onboarded", "onboarded");
        }
        assertThat(dir.resolve("store")).doesNotExist();
    }
}
