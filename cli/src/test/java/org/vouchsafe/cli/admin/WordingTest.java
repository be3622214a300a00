package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.vouchsafe.server.json.JsonBuilder;

class WordingTest extends WithSale {
    @Test
    void anErrorNamesTheOptionAndNotTheApiField() throws IOException {
        Files.writeString(file("sold.csv"), "serial\nA2\n");

        fails("voucher issue A1 --out @out", 2, "masa: missing option --owner NAME");
        fails("token create portal", 2, "masa: missing option --role ROLE");
        fails("voucher issue A1 --owner acme --expires=soon --out @out", 2, "masa: --expires: \"soon\"");
        fails("voucher issue A1 --owner acme --idevid-issuer ! --out @out", 2, "masa: --idevid-issuer: ");
        fails("device transfer A1 --to a/b", 2, "masa: --to: \"a/b\"");
        fails("device transfer A1 --owner a/b", 2, "masa: --owner: \"a/b\"");
        fails("device import @sold.csv --product a/b", 2, "masa: --product: \"a/b\"");
        fails("owner update acme --alias !", 2, "masa: --alias: \"!\"");
        fails("owner update acme --est-url https://localhost", 2, "--est-anchor");
        fails("owner add a/b --domain-ca @domain.pem", 2, "masa: NAME: \"a/b\"");
        fails("owner webhook set acme nowhere", 2, "masa: ADDRESS: \"nowhere\"");
        fails("product set routers name=x", 2, "masa: name: ");
    }

    @Test
    void anImportCountsFirstSalesApartFromTransfers() {
        JsonBuilder result = new JsonBuilder()
                .put("added", 1)
                .put("updated", 2)
                .put("transferred", 7)
                .put("unchanged", 5);

        assertThat(ImportCommand.counts(result.item())).isEqualTo("1 added, 2 updated, 7 transferred, 5 unchanged");
        assertThat(ImportCommand.counts(result.put("first-owner", 3).item()))
                .isEqualTo("1 added, 2 updated, 3 sold to a first owner, 4 transferred, 5 unchanged");
    }
}
