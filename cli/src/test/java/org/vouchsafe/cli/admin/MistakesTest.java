package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.KeyFiles;

@DisplayName("A command says what it really did")
class MistakesTest extends WithSale {
    @Test
    void aMistypedBlockIsPointedOut() throws IOException {
        Files.writeString(file("sold.csv"), "serial\nRT-0010\nRT-0011\n");
        done("device import @sold.csv");

        assertThat(warned("device block RT-001O"))
                .contains("\"RT-001O\" was not in the inventory", "added", "Did you mean \"RT-0010\"?");
        assertThat(warned("device block TR-0011")).contains("Did you mean \"RT-0011\"?");
        assertThat(warned("device block XYZ-77"))
                .contains("was not in the inventory")
                .doesNotContain("Did you mean");
        assertThat(warned("device block RT-0010")).isEmpty();
        for (String command : List.of("transfer --to acme", "release", "stop-renewal", "unblock")) {
            fails("device " + command + " RT-002O", 1, "there is no device");
        }
    }

    @Test
    void productsAndOwnersSayWhatChanged() {
        KeyFiles.write(ca("Router CA").chain(), file("routers.pem"));
        assertThat(done("product trust routers --idevid-ca @routers.pem"))
                .hasLineCount(1)
                .startsWith("routers now trusts IDevIDs from \"CN=Router CA\"");
        assertThat(warned("product set router claim=owner-only"))
                .contains("Created the new product router.", "routers", "trusts no IDevID CA");
        assertThat(warned("product set routers claim=owner-only")).isEmpty();

        assertThat(done("owner add acme --domain-ca @domain.pem"))
                .contains("already exists")
                .doesNotContain("Added");
        assertThat(done("owner add acm --domain-ca @domain.pem")).startsWith("Added acm,");
        assertThat(done("owner update acme --display-name Acme-Corp --add-alias C-1001"))
                .isEqualToIgnoringNewLines(
                        "Updated acme: added the display name \"Acme-Corp\"; added the alias \"C-1001\".");
        assertThat(done("owner update acme --add-alias C-1001")).contains("Nothing was changed");
    }

    @Test
    void aVoucherThatStillWorksIsPointedOut() {
        order(masa.api());
        assertThat(done("device show A1")).contains("voucher-id").doesNotContain("earlier-events");
        assertThat(warned("device release A1")).contains("acme's voucher still works until 2");
    }

    @Test
    void theOrderOfAJoinIsGiven() throws IOException {
        KeyFiles.write(idevid("RT-0005").chain(), file("5.pem"));
        KeyFiles.write(idevid("RT-0006").chain(), file("6.pem"));
        Files.writeString(file("sold.csv"), "serial\nRT-5\nRT-6\n");
        fails("device import @5.pem @6.pem", 2, "put them in one directory");
        done("device import @5.pem");

        assertThat(warned("device import @sold.csv --owner acme")).contains("`masa device join RT-5 RT-0005`");
        assertThat(warned("device import @6.pem")).contains("`masa device join RT-6 RT-0006`");
        fails("device join RT-0005 RT-5", 1, "`masa device join RT-5 RT-0005`");
        done("device join RT-5 RT-0005");
    }

    private String warned(String command) {
        return run(command).succeeded().err();
    }
}
