package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.vouchsafe.cli.Commands;
import org.vouchsafe.testing.ProgramRun;

class UntrustedServerTest extends WithSale {
    @Test
    void theErrorNamesTheOptionThatTrustsIt() {
        ProgramRun run = Commands.masa("device", "list", "--url", url, "--token", "any");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("does not chain to a trusted CA", "with --ca");
    }
}
