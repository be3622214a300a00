package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SheetScreensTest extends WithConsole {
    @Test
    void aPreviewSaysWhatWasUnderstoodAndColumnsCanBeChosen() {
        String owner = sell(scene());
        String sheet = "S/N,Account\nCOL-1," + owner;
        Surfer sales = visitor("sales");
        assertPage(
                sales.submit("import", "do", "preview", "file-text", sheet),
                200,
                "serial-number from",
                "Ignored:",
                "With no owner: 1.</p>",
                "Warning:",
                "<details open>");
        assertPage(
                sales.submit("import", "do", "preview", "file-text", sheet, "owner-column", "Account"),
                200,
                "With no owner: 0.",
                "type=\"hidden\" name=\"owner-column\" value=\"Account\"");
        sales.submit("import", "do", "import", "file-text", sheet, "owner-column", "Account");
        assertThat(ownerOf("COL-1")).isEqualTo(owner);
    }

    @Test
    void aFirstSaleIsShownAsSoldAndAResaleAsTransferred() {
        importing("STOCK-1\nSTOCK-2");
        importing("USED-3", "owner", sell(scene()));
        String buyer = sell(scene());
        String sheet = "STOCK-1\nSTOCK-2\nUSED-3";
        Surfer sales = visitor("sales");

        assertPage(
                sales.submit("import", "do", "preview", "file-text", sheet, "owner", buyer, "transfer", "true"),
                200,
                "2 to record as sold, 1 to transfer to another owner");
        sales.submit("import", "do", "import", "file-text", sheet, "owner", buyer, "transfer", "true");
        assertThat(sales.page("devices")).contains("Imported: 2 sold, 1 transferred.");
        assertThat(sales.page("device?serial-number=STOCK-1"))
                .contains(">sold<")
                .doesNotContain(">transferred<");
        assertThat(sales.page("device?serial-number=USED-3"))
                .contains(">transferred<")
                .doesNotContain(">sold<");
    }

    @Test
    void aPastedOrderDropsNoLineThatMayBeADevice() {
        String owner = sell(scene());
        importing("# 5", "owner", owner, "allow-odd-serials", "true");
        Surfer surfer = ownerNamed(owner);
        assertPage(surfer.submit("order", "do", "order", "key", "a", "file-text", "# 5"), 200, "1 issued");
        assertPage(surfer.submit("order", "do", "order", "key", "b", "file-text", "# 5\n# 6"), 400, "line 2");
    }
}
