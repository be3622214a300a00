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
                // SZTP has none, and the cloud flow two: a redirect, and a voucher with est-domain.
                .hasSize(DemoCommand.Flow.values().length)
                .allMatch(scene -> scene.contains("is onboarded: its LDevID is in use"));
        assertThat(scenes)
                .filteredOn(scene -> scene.contains("by SZTP"))
                .singleElement()
                .asString()
                .contains("eth0.10", "192.0.2.1", "is onboarded: the device reported bootstrap-complete");
        assertThat(scenes).last().asString().contains("refused with 403");
    }
}
