package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;

@DisplayName("A sold or blocked record that could mean a device")
class PossibleMatchTest extends BackOffice {
    private static final String WITHHELD = "another record could refer to this device";

    private Line line;
    private String number;

    @BeforeEach
    void newProduct() {
        line = product();
        number = "ZZ" + Bytes.random(5).hex().toUpperCase(Locale.ROOT) + "X";
    }

    @ParameterizedTest
    @ValueSource(strings = {"PID:W-100 SN:@", "@  ", "00@", "W100-@"})
    @DisplayName("keeps it from strangers, grants its owner nothing more, and if blocked keeps it from all")
    void withholds(String certified) {
        Scene owners = scene(certified.replace("@", number), line.ca());
        String owner = sellBySheet(number.toLowerCase(Locale.ROOT), owners);
        assertWithheld(elsewhere(owners));
        assertThat(owners.issued(owners.data()).get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
        owners.refused(owners.data().without(Leaf.NONCE), 403, "only to the device's owner");
        assertThat(error(order(owner, owners.serial))).contains("no device");
        alter(number.toLowerCase(Locale.ROOT), "block");
        assertWithheld(owners);
    }

    @Test
    @DisplayName("is not outweighed by the factory's listing of the IDevID")
    void listedByTheFactory() {
        Scene scene = scene("PID:W SN:" + number, line.ca());
        importing(chainOf(scene));
        sellBySheet(number, elsewhere(scene));
        assertWithheld(scene);
    }

    @Test
    @DisplayName("stops even the recorded owner and their orders if it is blocked, and does not tell them its name")
    void blockedByAnotherSpelling() {
        Scene scene = scene(number, line.ca());
        String owner = sell(scene);
        ApiClient.Request repeated = admin.at("orders").header("Idempotency-Key", "once");
        voucher(place(repeated, owner, number));
        alter("stolen-" + number, "block", "product", line.name());
        assertWithheld(scene);
        assertThat(error(place(repeated, owner, number))).contains(WITHHELD).doesNotContain("stolen");
    }

    @Test
    @DisplayName("raises an incident with both names and the commands, in which a serial number stays text")
    void incident() {
        Scene scene = scene("it's `x`; " + number, line.ca());
        String owner = sellBySheet(number, elsewhere(scene));
        assertWithheld(scene);
        Item.Members incident = admin.at("incidents")
                .all()
                .filter(each -> JsonMembers.text(each, "source").equals(scene.serial))
                .findFirst()
                .orElseThrow();
        assertThat(JsonMembers.text(incident, "category")).isEqualTo("possible-match");
        String detail = JsonMembers.text(incident, "detail");
        assertThat(detail).contains(scene.serial, "\"" + number + "\"", owner, "masa device distinguish");
        String command =
                detail.substring(detail.indexOf("masa device join"), detail.indexOf("`. If they are different"));
        assertThat(ProgramRun.of(masa.folder, Outside.program("sh"), "-c", "printf '%s\\n' " + command)
                        .succeeded()
                        .out()
                        .lines())
                .endsWith(number, scene.serial);

        ApiClient.Request diagnosis = admin.at("incidents", JsonMembers.text(incident, "incident-id"), "diagnose");
        assertThat(JsonMembers.text(diagnosis.send("POST", json()), "persists")).isEqualTo("true");
        alter(number, "join", "device", scene.serial, "device-product", line.name());
        assertThat(JsonMembers.text(diagnosis.send("POST", json()), "persists")).isEqualTo("false");
    }

    @Test
    @DisplayName("can be joined with it, which hands on the owner and the block")
    void join() {
        Scene scene = scene("PID:W SN:" + number, line.ca());
        importing(chainOf(scene));
        String owner = sellBySheet(number, scene);
        alter(number, "block");
        alter(number, "join", "device", scene.serial, "device-product", line.name());
        scene.refused(scene.data(), 403, "is blocked (failed check: not-blocked)");
        alter(scene.serial, "unblock");
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).contains(Assertion.VERIFIED);
        assertThat(ownerOf(scene.serial)).isEqualTo(owner);
        assertThat(column(JsonMembers.objects(device(scene.serial), "history"), "action"))
                .contains("joined");
        declined(() -> device(number), 404, "Did you mean", scene.serial);
    }

    @Test
    @DisplayName("is not joined with a device of another owner's, nor with its own")
    void joinRefused() {
        sellBySheet(number, scene());
        sellBySheet("0" + number, scene());
        declined(
                () -> alter(number, "join", "device", "0" + number, "device-product", line.name()),
                409,
                "different owners");
        declined(
                () -> alter(number, "distinguish", "device", number, "device-product", line.name()),
                409,
                "that device's own");
        declined(
                () -> alter(number, "join", "device", "mistyped", "device-product", line.name()),
                409,
                "cannot refer to");
    }

    @Test
    @DisplayName("can be told apart from it, which frees it from that record alone")
    void distinguish() {
        Scene scene = scene("W-" + number, line.ca());
        sellBySheet(number, elsewhere(scene));
        alter(number, "distinguish", "device", scene.serial, "device-product", line.name());
        scene.issued(scene.data());
        alter("0" + number, "block", "product", line.name());
        assertWithheld(scene);
    }

    @Test
    @DisplayName("covers a unit's IDevID from another CA, and grants that too once they are joined")
    void twoCas() {
        Scene first = scene(number, line.ca());
        Credential plant = caUnder(line.ca());
        sell(first);
        Scene second = twin(first, plant);
        assertWithheld(second);
        alter(
                number,
                "join",
                "device",
                number,
                "device-product",
                line.name(),
                "device-issuer",
                plant.certificate().key().keyId().hex());
        second.registrar = first.registrar;
        assertThat(second.issued(second.data()).get(Leaf.ASSERTION)).contains(Assertion.VERIFIED);
        first.issued(first.data());

        admin.at("products", line.name(), "idevid-cas").send("POST", json("idevid-cas", pem(plant)));
        Bytes issuer = IdevidIssuer.of(second.device.certificate()).value();
        JsonBuilder order = json(
                "owner", ownerOf(number), "devices", List.of(json("serial-number", number, "idevid-issuer", issuer)));
        assertThat(voucher(JsonMembers.objects(admin.at("orders").send("POST", order), "results")
                                .get(0))
                        .data()
                        .get(Leaf.IDEVID_ISSUER))
                .contains(issuer);
    }

    @Test
    @DisplayName("is told apart from one CA's device without freeing another's")
    void distinguishOneTwin() {
        Credential plant = caUnder(line.ca());
        Scene real = scene("W-" + number, line.ca());
        Scene twin = twin(real, plant);
        importing(chainOf(real) + chainOf(twin));
        alter(number, "block", "product", line.name());
        alter(
                number,
                "distinguish",
                "device",
                twin.serial,
                "device-product",
                line.name(),
                "device-issuer",
                plant.certificate().key().keyId().hex());
        twin.issued(twin.data());
        assertWithheld(real);
    }

    @Test
    @DisplayName("and has an IDevID is not outweighed by a bare record")
    void bareRecord() {
        sell(scene(number, line.ca()));
        Scene second = scene("W-" + number, caUnder(line.ca()));
        importing(second.serial, "product", line.name());
        assertWithheld(second);
    }

    @Test
    @DisplayName("and is blocked is not outweighed by another sale")
    void blockedAfterResale() {
        Scene seller = scene(number, line.ca());
        sellBySheet(number, seller);
        sellBySheet("0" + number, scene());
        seller.issued(seller.data());
        alter("0" + number, "block");
        assertWithheld(seller);
    }

    @Test
    @DisplayName("reaches into other products, until the device has a record of its own there")
    void otherProduct() {
        sellBySheet(number, scene());
        Scene twin = scene(number, product().ca());
        assertWithheld(twin);
        assertThat(JsonMembers.warnings(importing(chainOf(twin))))
                .singleElement()
                .asString()
                .contains("a different device", "masa device join");
        twin.issued(twin.data());
    }

    @Test
    @DisplayName("that names the root is tied to the real issuer when the IDevID is imported")
    void rootAsIssuer() {
        Scene scene = scene(number, caUnder(line.ca()));
        importing(
                "serial-number,idevid-issuer\n" + number + ","
                        + line.ca().certificate().key().keyId().hex(),
                "owner",
                owner(scene.domainCa));
        assertWithheld(elsewhere(scene));
        importing(chainOf(scene));
        assertThat(scene.issued(scene.data()).get(Leaf.ASSERTION)).contains(Assertion.VERIFIED);
        Scene stranger = elsewhere(scene);
        stranger.refused(stranger.data(), 403, "has an owner");
    }

    @Test
    @DisplayName("is not passed over by a resale that spells it otherwise")
    void resale() {
        String seller = sellBySheet(number, scene());
        declined(
                () -> importing(
                        number.toLowerCase(Locale.ROOT),
                        "owner",
                        owner(scene().domainCa),
                        "product",
                        line.name(),
                        "transfer",
                        "true"),
                400,
                "could refer to",
                seller);
    }

    @Test
    @DisplayName("is not lost among more look-alikes than are read")
    void crowd() {
        importing(
                IntStream.range(0, SerialIndex.MOST_READ + 10)
                        .mapToObj(i -> "B" + i + "-" + number + "\n")
                        .collect(joining()),
                "product",
                line.name());
        Scene scene = scene(number, line.ca());
        scene.refused(scene.data(), 403, "too many serial numbers in the inventory");
        sell(scene);
        scene.issued(scene.data());
        alter("B9999-" + number, "block", "product", line.name());
        assertWithheld(scene);
    }

    private String sellBySheet(String serial, Scene to) {
        String owner = owner(to.domainCa);
        importing(serial, "owner", owner, "product", line.name());
        return owner;
    }

    private static void assertWithheld(Scene scene) {
        scene.refused(scene.data(), 403, WITHHELD);
    }
}
