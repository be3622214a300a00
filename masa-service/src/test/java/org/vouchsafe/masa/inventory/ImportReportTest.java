package org.vouchsafe.masa.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonMembers;

class ImportReportTest extends BackOffice {
    private String acme;

    @BeforeEach
    void addOwner() {
        acme = owner(scene().domainCa);
    }

    @Test
    void theReplyTellsOfTheColumnsAndOfDevicesWithNoOwner() {
        String sheet = "S/N,Account,Product\nRA-1,%1$s,Router\nRA-2,%1$s,Router".formatted(acme);
        declined(() -> importing(sheet), 400, "there is no product", "--ignore-column");
        Item.Members plan = importing(sheet, "ignore-columns", "Product", "dry-run", "true");
        assertThat(SheetMembers.sentences(plan))
                .containsExactly("Columns: serial-number from \"S/N\".", "Ignored: \"Account\", \"Product\".");
        assertThat(JsonMembers.text(plan, "ownerless")).isEqualTo("2");
        assertThat(JsonMembers.warnings(plan)).singleElement().asString().contains("--column owner=\"Account\"");

        Item.Members done = importing(sheet, "ignore-columns", "Product", "owner-column", "Account");
        assertThat(JsonMembers.text(done, "ownerless")).isEqualTo("0");
        assertThat(JsonMembers.warnings(done)).isEmpty();
        assertThat(ownerOf("RA-2")).isEqualTo(acme);
    }

    @Test
    void theRemedyForAColumnOfModelsIsGivenOnceAndInFull() {
        assertThatThrownBy(() -> importing("serial,Product\nRP-2,RT100 Router\nRP-1,RT100 Router"))
                .message()
                .contains("2 rows", "use --ignore-column Product\nline 3")
                .containsOnlyOnce("--ignore-column");
    }

    @Test
    void returnsThatWereImportedCanBeUndone() {
        String sheet = "serial,Status\nRR-1,Returned";
        assertThat(JsonMembers.warnings(importing(sheet, "dry-run", "true")))
                .singleElement()
                .asString()
                .contains("Remove those rows");
        Item.Members done = importing(sheet);
        assertThat(JsonMembers.warnings(done))
                .singleElement()
                .asString()
                .contains("were imported", "`masa device undo-import " + JsonMembers.text(done, "import-id") + "`")
                .doesNotContain("Remove those rows");
    }

    @Test
    void aPartlyEmptyOwnerColumnIsWarnedOfUnlessTheOwnerIsNamed() {
        String sheet = "serial,customer\nRB-1," + acme + "\nRB-2,";
        assertThat(JsonMembers.warnings(importing(sheet)))
                .singleElement()
                .asString()
                .contains("line 3 (\"RB-2\")");
        assertThat(JsonMembers.warnings(importing(sheet, "owner", acme))).isEmpty();
    }

    @Test
    void aCustomerNumberDoesNotContradictTheNamedOwnerButAnotherOwnerDoes() {
        assertThat(JsonMembers.warnings(importing("serial,Customer ID\nRC-1,C-1001", "owner", acme)))
                .isEmpty();
        assertThat(JsonMembers.warnings(importing("serial,Customer ID\nRC-1,C-1001\nRC-2,C-1002", "owner", acme)))
                .hasSize(1);
        declined(() -> importing("serial,Kunde\nRC-3," + owner(maker), "owner", acme), 400, "the import is for");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, NearMatches.MOST_LOOKED_UP})
    void aNearMatchOfAListedDeviceIsNamedInASmallImportAndInALargeOne(int others) {
        String sheet = "serial\nND-%1$d-004\nW100-NE%1$d\nNF%1$d\nA-NG%1$d".formatted(others);
        importing(sheet);
        String rest = IntStream.range(0, others).mapToObj(n -> "\nNH-" + n).collect(joining());
        String misspelled = "serial\nnd-%1$d-4\nNE%1$d\nW100-NF%1$d\nB-NG%1$d".formatted(others);
        List<String> warnings = JsonMembers.warnings(importing(misspelled + rest, "owner", acme, "dry-run", "true"));
        assertThat(warnings).hasSize(3);
        assertThat(warnings.get(0)).contains("line 2", "ND-" + others + "-004");
        assertThat(warnings.get(1)).contains("line 3", "W100-NE" + others);
        assertThat(warnings.get(2)).contains("line 4", "NF" + others);
    }

    @Test
    void aSheetBlocksButNeverUnblocks() {
        importing("RD-1", "owner", acme);
        Item.Members done = importing("serial,blocked\nRD-1,TRUE\nRD-2,yes\nRD-3,false");
        assertThat(JsonMembers.text(done, "blocked")).isEqualTo("2");
        assertThat(JsonMembers.warnings(done)).isEmpty();
        assertThat(column(JsonMembers.objects(device("RD-1"), "history"), "action"))
                .endsWith("blocked");
        assertThat(error(order(acme, "RD-1"))).contains("blocked");

        assertThat(JsonMembers.warnings(importing("serial,blocked\nRD-1,false\nRD-2,")))
                .singleElement()
                .asString()
                .contains("stay blocked", "line 2")
                .doesNotContain("line 3");
        assertThat(column(List.of(device("RD-1"), device("RD-2"), device("RD-3")), "blocked"))
                .containsExactly("true", "true", "false");
    }

    @Test
    void anExportHasAByteOrderMarkIfExcelNeedsOneAndImportsQuietly() {
        importing("serial\nRE-1\nN/A\n# 5", "owner", acme, "allow-odd-serials", "true");
        assertThat(export()).startsWith("serial-number,");
        importing("RÉ-2", "owner", acme);
        assertThat(export()).startsWith("\ufeffserial-number,").contains("RÉ-2");
        Item.Members again = importing(export());
        assertThat(JsonMembers.text(again, "unchanged")).isEqualTo("4");
        assertThat(JsonMembers.warnings(again)).isEmpty();
    }

    @Test
    void anOrderForAnotherProductSaysSoToTheOwnerAlone() {
        importing("RF-1", "owner", acme);
        assertThat(orderAsRouter(acme)).contains("\"Router\"", "listed under default");
        assertThat(orderAsRouter(owner(maker))).contains("no device");
    }

    private String orderAsRouter(String owner) {
        Item.Members reply = admin.at("orders")
                .send(
                        "POST",
                        json("owner", owner, "devices", List.of(json("serial-number", "RF-1", "product", "Router"))));
        return error(JsonMembers.objects(reply, "results").get(0));
    }

    private String export() {
        ByteArrayOutputStream export = new ByteArrayOutputStream();
        admin.at("devices.csv").with("owner", Optional.of(acme)).download(export);
        return export.toString(UTF_8);
    }
}
