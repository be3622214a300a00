package org.vouchsafe.registrar.sztp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.Rpc;

@DisplayName("Staging")
class StagingTest extends WithBootstrapServer {
    private static final String TEMPLATE = "hostname {{ Host Name }}\ndescription {{site:text}}\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "serial-number,host-name,site\nA-1,r1,Zürich west\nA-2,r2,Bern\n",
                "\uFEFFRouters 2026\r\n\r\nSite;HOST_NAME;S/N\r\n Zürich west ;r1;A-1\r\n;;\r\nBern;r2;A-2",
                "Serial Number\thostname\tSite\tRack\nA-1\tr1\tZürich west\t4\nA-2\tr2\tBern\t5\n"
            })
    void oneTemplateAndASheetAsPeopleSaveItStageASite(String sheet) {
        assertThat(JsonMembers.text(stage(withValues(TEMPLATE, sheet)), "staged"))
                .isEqualTo("2");

        assertThat(stored("A-1")).isEqualTo("hostname r1\ndescription Zürich west\n");
        assertThat(stored("A-2")).isEqualTo("hostname r2\ndescription Bern\n");
    }

    @Test
    void oneBadRowStagesNothingAndEachIsNamed() {
        String sheet = "serial,hostname,site\nB-1,r1,ok\nB-2,\"r2\nusername evil\",ok\nB-3,,ok\nB-1,r4,ok\n";

        assertThatThrownBy(() -> stage(withValues(TEMPLATE, sheet)))
                .hasMessageContainingAll(
                        "3 rows are invalid",
                        "line break",
                        "{{Host Name}} in the configuration: its value is empty",
                        "appears in more than one row");
        assertThatThrownBy(() -> stored("B-1")).hasMessageContaining("staged device");
    }

    @Test
    void theSheetHasToHaveEachColumnOnceAndEachNamedDevice() {
        assertThatThrownBy(() -> stage(withValues(TEMPLATE, "serial,site\nC-1,x\n")))
                .hasMessageContaining("no column \"Host Name\"");
        assertThatThrownBy(() -> stage(withValues(TEMPLATE, "C-1\nC-2\n"))).hasMessageContaining("no column");
        assertThatThrownBy(() -> stage(withValues("{{site}}", "serial,Site,SITE\nC-1,x,y\n")))
                .hasMessageContaining("several columns");
        JsonBuilder picking = withValues("{{site}}", "serial,site,rack\nC-1,x,1\nC-2,y,2\n");
        assertThatThrownBy(() -> stage(picking.put("devices", List.of("C-3")))).hasMessageContaining("has no row");

        Item.Members result = stage(picking.put("devices", List.of("C-2")));

        assertThat(SheetMembers.sentences(result)).contains("Ignored: \"rack\".");
        assertThat(stored("C-2")).isEqualTo("y");
        assertThatThrownBy(() -> stored("C-1")).hasMessageContaining("staged device");
    }

    @Test
    void yangDataIsCheckedWithEachDevicesValues() {
        String template =
                PORT.replace("}]", json(",'ietf-ip:ipv4':{'address':[{'ip':'{{ip}}','prefix-length':{{length}}}]}}]"));

        assertThatThrownBy(() -> stage(withValues(template, "serial,ip,length\nD-1,192.0.2.1,24\nD-2,300.1.1.1,24\n")))
                .hasMessageContainingAll("1 row is invalid", "line 3", "ietf-ip:ipv4/address");
        assertThatThrownBy(() -> stage(
                        staging("D-1", PORT.replace("ethernetCsmacd", "l2vlan")).put("devices", List.of("D-1", "D-2"))))
                .hasMessageContainingAll("for every device", "parent-interface");
    }

    @Test
    void noValueDecidesWhetherAKeystoreIsAdded() {
        assertThatThrownBy(() -> stage(withValues(json("{'note':'{{v}}'}"), "serial,v\nH-1,ietf-interfaces\n")))
                .hasMessageContaining("gets an LDevID");
        assertThatThrownBy(() -> stage(withValues(PORT.replace("eth0", "{{v}}"), "serial,v\nH-1,ietf-keystore\n")))
                .hasMessageContaining("gets an LDevID");
    }

    @Test
    void aVendorsSyntaxPassesUntouchedWhateverItsBytes() {
        Bytes file = Bytes.utf8("{{hostname}} {{{{ ${x}\r\n").concat(Bytes.fromHex("00ffe4"));
        Item.Members result = stage(staging("E-1", "").put("configuration", file));
        ByteArrayOutputStream read = new ByteArrayOutputStream();
        site.api().at("staged", "E-1", "configuration").download(read);

        assertThat(Bytes.of(read.toByteArray())).isEqualTo(file);
        assertThat(JsonMembers.warnings(result))
                .anyMatch(each -> each.contains("no values were given"))
                .anyMatch(each -> each.contains("No voucher is loaded"));
    }

    @Test
    void theLargestFilesReachTheDeviceAndMoreIsRefused() {
        Device device = ready("x");
        String largest = "#".repeat(Template.MAX_BYTES);
        JsonBuilder all = staging(device.serial(), largest)
                .put("pre-script", Bytes.utf8(largest))
                .put("post-script", Bytes.utf8(largest));
        stage(all);

        assertThat(configuration(
                        call(Client.as(device.idevid(), site, BootstrappingData.MAX_BYTES), Rpc.GET_DATA, JSON, "")))
                .isEqualTo(largest);
        assertThatThrownBy(() -> stage(staging("F-1", largest + "#"))).hasMessageContaining("larger than 1 MiB");
        assertThatThrownBy(() -> stage(all.put("devices", serials(20)))).hasMessageContaining("in smaller batches");
        assertThatThrownBy(() -> stage(staging("F-1", "x").put("devices", serials(10_001))))
                .hasMessageContaining("in smaller batches");
    }

    @Test
    void aListReadsNoFilesAndAShorterFileLeavesNoPartOfTheLast() {
        String lines = IntStream.range(0, 150_000).mapToObj(Integer::toString).collect(joining("\n"));
        List<String> devices = List.of("G-1", "G-2", "G-3", "G-4", "G-5");
        stage(staging("", lines).put("devices", devices));
        assertThat(stored("G-5")).isEqualTo(lines);
        assertThat(JsonMembers.objects(
                        site.api()
                                .at("staged")
                                .with("search", Optional.of("G-"))
                                .get(),
                        "items"))
                .as("a page ends early once its rows hold 4 MiB")
                .hasSameSizeAs(devices);
        stage(staging("G-5", "short"));
        assertThat(stored("G-5")).isEqualTo("short");
    }

    @Test
    void aDryRunStoresNothingAndUnstagingEndsTheService() {
        Device device = ready("first");
        stage(staging(device.serial(), "second").put("dry-run", true));
        assertThat(configuration(ask(device, TRUSTING))).isEqualTo("first");

        site.api().at("staged", device.serial()).send("DELETE", InputStream.nullInputStream());

        assertError(ask(device, TRUSTING), 404, "invalid-value", "nothing is staged");
    }

    private static List<String> serials(int count) {
        return IntStream.range(0, count).mapToObj(i -> "F-" + i).toList();
    }

    private static JsonBuilder withValues(String template, String sheet) {
        return staging("", template).put("devices", List.of()).put("values", Bytes.utf8(sheet));
    }

    private String stored(String serial) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        site.api().at("staged", serial, "configuration").download(content);
        return content.toString(UTF_8);
    }
}
