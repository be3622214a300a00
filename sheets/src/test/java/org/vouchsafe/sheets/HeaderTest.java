package org.vouchsafe.sheets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In these sheets a tilde ends a line. */
class HeaderTest extends SheetFiles {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "Serial Number,End Customer~FX-1,acme",
                "Serial Number,Customer ID~FX-1,acme",
                "Seriennummer;Kunde~FX-1;acme",
                "N° de série;Client~FX-1;acme",
                "Lot/Serial Number,Sold-To Party~FX-1,acme",
                "S.No,Serial Number,Customer~1,FX-1,acme",
                "S.No,Serial Number,Customer~1.0,FX-1,acme",
                "S.No,Serial Number,Customer~51,FX-1,acme",
                "S/N,Equipment Serial No.,Customer~1,FX-1,acme",
                "Serial,Customer,Customer ID~FX-1,acme,C-1001",
                "Serial,Customer Name,Customer ID~FX-1,Acme Corporation,acme",
                "Serial,Customer,Customer Name~FX-1,acme,ACME",
                "Client,Serial,Sold to,Ship to~100,FX-1,acme,acme",
                "Serial,Customer,End Customer~FX-1,,acme",
                "Report of 2026-01-05~Order,Serial,Customer,Qty,Board serial,Status~SO-1,FX-1,acme,1,B7,shipped"
            })
    void usualExportsAreReadWithoutAWord(String lines) throws IOException {
        Sheet.Whole sheet = understand(lines, Choices.NONE);
        assertThat(sheet.entries())
                .extracting(Sheet.Entry::serial, Sheet.Entry::owner)
                .containsExactly(tuple("FX-1", Optional.of("acme")));
        assertThat(sheet.report().warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Serial,Account~FX-1,acme                          | "Account" was ignored, but contains owner names
            Serial,,Qty~FX-1,acme,1                           | --column owner="2"
            Serial,Ship To~FX-1,Initech Ltd                   | may identify the owners
            Serial,Sold to,End Customer~FX-1,acme,globex      | "End Customer" was ignored
            Serial,Sold to,End Customer~FX-1,acme,Initech Ltd | "End Customer" was ignored
            Customer: acme~Serial,Qty~FX-1,1                  | above the header
            Serial,Serial To~FX-1,FX-9                        | may list more devices
            Serial,Status~FX-1,Stolen                         | suggests that a device is blocked
            Serial,Stolen?~FX-1,yes~FX-2,no                   | suggests that a device is blocked
            Serial,blocked,Gesperrt~FX-1,no,ja                | suggests that a device is blocked
            Serial,Client,Customer~FX-1,acme,Initech Ltd      | "Customer" was ignored
            Serial,Qty~FX-1,-1                                | suggests a return
            Serial,Status~FX-1,Cancelled                      | suggests a return
            """)
    void whatIsIgnoredButMayMatterIsWarnedOf(String lines, String warning) throws IOException {
        assertThat(understand(lines, Choices.NONE).report().warnings())
                .singleElement()
                .asString()
                .contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            S.No,Device ID~1,FX-1~2,FX-2                | seems to contain row numbers
            Serial,Customer,Owner~FX-1,acme,globex      | --column owner=HEADING
            Serial,Blocked~FX-1,perhaps                 | must be true or false
            """)
    void whatTheRowsDoNotSettleIsRefused(String lines, String reason) {
        refused(() -> understand(lines, Choices.NONE), reason);
    }

    @Test
    void theUserChoosesAndIgnoresColumns() throws IOException {
        Choices choices = choosing(Map.of(Column.SERIAL, "device id", Column.OWNER, "4"), "Product", "Reseller");
        Report report = understand("S.No;Device ID;Product;Account;Reseller~1;FX-1;Router;acme;globex", choices)
                .report();
        assertThat(report.columns()).containsExactly(entry(Column.SERIAL, "Device ID"), entry(Column.OWNER, "Account"));
        assertThat(report.ignored()).containsExactly("S.No", "Product", "Reseller");
        assertThat(report.warnings()).isEmpty();
    }

    @Test
    void aChoiceThatCannotBeFollowedIsRefused() {
        refused(() -> understand("Serial,A~X1,a", choosing(Map.of(Column.OWNER, "B"))), "no column \"B\"", "\"A\"");
        refused(() -> understand("Serial,A~X1,a", choosing(Map.of(), "B")), "no column \"B\"");
        refused(() -> understand("Serial,A~X1,a", choosing(Map.of(), "Serial")), "no column is left");
        refused(() -> understand("Serial,A~X1,a", choosing(Map.of(Column.OWNER, "A"), "A")), "two purposes");
        refused(() -> understand("Serial,A,A~X1,a,b", choosing(Map.of(Column.OWNER, "A"))), "by its number");
        refused(() -> understand("X1~X2", choosing(Map.of(Column.OWNER, "A"))), "without a header");
    }

    private static Choices choosing(Map<Column, String> columns, String... ignored) {
        return new Choices(Optional.empty(), columns, List.of(ignored), false);
    }
}
