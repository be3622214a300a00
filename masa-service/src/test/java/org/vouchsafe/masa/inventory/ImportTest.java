package org.vouchsafe.masa.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonMembers;

class ImportTest extends BackOffice {
    private String acme;

    @BeforeEach
    void addOwner() {
        acme = owner(scene().domainCa);
    }

    @Test
    void serialNumbersStayAsTypedAndImportingTwiceChangesNothing() {
        String sheet =
                "S/N;Customer\n007;%1$s\n7;%1$s\nab1;%1$s\nAB1;%1$s\n7;%1$s".formatted(acme.toUpperCase(Locale.ROOT));
        assertThat(counts(importing(sheet))).isEqualTo("4 0 0 0");
        Item.Members before = device("007");
        assertThat(counts(importing(sheet))).isEqualTo("0 0 0 4");
        assertThat(device("007")).isEqualTo(before);
        assertThat(serialsOf(acme)).containsExactly("007", "7", "AB1", "ab1");
    }

    @Test
    void oneBadRowStopsThemAllAndEachIsNamed() {
        String sheet = """
                serial,owner,product,idevid-issuer
                B1,%1$s
                1.23E+11,%1$s
                B3,nobody
                B4,,toasters
                B5,,,AB:CD
                B1,%2$s
                B\u00077
                """.formatted(acme, owner(maker));
        declined(
                () -> importing(sheet),
                400,
                "6 rows are invalid",
                "line 3: a spreadsheet",
                "line 4, \"B3\": there is no owner",
                "line 5, \"B4\": there is no product",
                "line 6, \"B5\": the idevid-issuer",
                "line 7, \"B1\": it is listed twice",
                "line 8: ");
        assertThat(serialsOf(acme)).isEmpty();
    }

    @Test
    void aFaultAfterManyGoodRowsStopsThemToo() {
        String rows = IntStream.range(0, 2500)
                .mapToObj(n -> "L" + n + "," + acme + "\n")
                .collect(joining());
        declined(() -> importing("serial,owner\n" + rows + "Z1,nobody"), 400, "line 2502");
        assertThat(serialsOf(acme)).isEmpty();
        importing("serial,owner\n" + rows);
        assertThat(serialsOf(acme)).hasSize(2500).doesNotHaveDuplicates();
    }

    @Test
    void aDryRunChangesNothing() {
        Item.Members plan = importing("D1\nD2", "owner", acme, "dry-run", "true");
        assertThat(counts(plan)).isEqualTo("2 0 0 0");
        assertThat(column(JsonMembers.objects(plan, "preview"), "serial-number"))
                .containsExactly("D1", "D2");
        assertThat(serialsOf(acme)).isEmpty();
    }

    @Test
    void noDeviceIsTakenFromItsOwnerSilently() {
        Scene scene = scene();
        String other = owner(maker);
        importing(scene.serial, "owner", acme);
        for (String file : List.of(scene.serial, pem(scene.device))) {
            declined(() -> importing(file, "owner", other), 400, "belongs to " + acme, "--transfer");
            importing(file, "transfer", "true");
            assertThat(ownerOf(scene.serial)).isEqualTo(acme);
        }
        declined(() -> importing("serial,owner\nX1," + other, "owner", acme), 400, "the import is for");
        assertThat(counts(importing(scene.serial, "owner", other, "transfer", "true")))
                .isEqualTo("0 0 1 0");
        assertThat(column(JsonMembers.objects(device(scene.serial), "history"), "action"))
                .endsWith("transferred");
    }

    @Test
    void aBundleMayHoldIntermediatesButNoStrangersDevice() {
        Scene scene = scene();
        Credential factory = scene.certificate("Factory").ca().issuedBy(maker, KeyType.P256);
        String bundle = pem(scene.deviceUnder(factory)) + pem(factory) + pem(scene().device);
        declined(
                () -> importing(bundle + pem(scene().deviceUnder(scene.domainCa)), "owner", acme),
                400,
                "does not chain to a trusted CA");
        declined(() -> importing(pem(maker)), 400, "only CA certificates");
        assertThat(counts(importing(bundle, "owner", acme))).isEqualTo("2 0 0 0");
        assertThat(counts(importing(bundle, "owner", acme))).isEqualTo("0 0 0 2");
    }

    @Test
    void anIdevidOnFileIsReplacedOnlyOnRequest() {
        Scene scene = scene();
        sell(scene);
        String reissued = pem(scene.deviceUnder(maker));
        declined(() -> importing(reissued), 400, "--replace-idevids");
        assertThat(counts(importing(reissued, "replace-idevids", "true"))).isEqualTo("0 1 0 0");
    }

    @Test
    void anExportIsSafeToOpenAndImportsUnchanged() {
        importing("serial\n=1+1\n@x\n-5\n\"a,\"\"b\"\n0042", "owner", acme);
        importing(pem(scene().device), "owner", acme);
        ByteArrayOutputStream export = new ByteArrayOutputStream();
        admin.at("devices.csv").with("owner", Optional.of(acme)).download(export);
        assertThat(export.toString(UTF_8)).contains("'=1+1").doesNotContainPattern("(?m)(^|,)\"?[=+@-]");
        assertThat(counts(importing(export.toString(UTF_8)))).isEqualTo("0 0 0 6");
    }

    private List<String> serialsOf(String owner) {
        return column(
                admin.at("devices").with("owner", Optional.of(owner)).all().toList(), "serial-number");
    }

    /** Added, updated, transferred, unchanged. */
    private static String counts(Item.Members result) {
        return Stream.of(Importer.Effect.values())
                .map(effect -> JsonMembers.text(result, Values.word(effect)))
                .collect(joining(" "));
    }
}
