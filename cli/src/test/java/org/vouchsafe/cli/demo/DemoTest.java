package org.vouchsafe.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.util.List;
import org.junit.jupiter.api.Test;

class DemoTest {
    @Test
    void everyFlowEndsWithAnLdevidInUseAndTheAttackIsRefused() {
        List<String> scenes = List.of(masa("demo").succeeded().out().split("\\R\\R", -1));

        assertThat(scenes)
                .filteredOn(scene -> scene.startsWith("Onboarding"))
                // The cloud flow has two scenes: a redirect, and a voucher with est-domain.
                .hasSize(DemoCommand.Flow.values().length + 1)
                .allMatch(scene -> scene.contains("is onboarded: its LDevID is in use"));
        assertThat(scenes).last().asString().contains("refused with 403");
    }
}
