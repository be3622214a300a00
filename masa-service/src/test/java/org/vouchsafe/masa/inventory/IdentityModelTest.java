package org.vouchsafe.masa.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.masa.transparency.StoreCheck;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Backup;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.message.AuditLog;

/** Staff do things at random, any of which the MASA may refuse. The model is {@link Unit}: what has been done to each device. */
@DisplayName("Whatever staff change, a sale or a block protects its device")
class IdentityModelTest {
    private static final int STEPS = 30;
    private static final List<String> PRODUCTS = List.of("default", "routers", "switches");
    private static final String PATTERN = "SN:(\\S+)";

    private final TestClock clock = new TestClock();
    private final Credential root = TestMasa.ca("Root", clock);
    private final Credential plant = caUnder(root, "Plant");
    private final Credential otherRoot = TestMasa.ca("Other root", clock);
    private final Credential buyer = TestMasa.ca("Buyer", clock);
    private final List<Unit> units = List.of(
            new Unit("AB-001", List.of("ab-001", "AB\u2013001", "AB-1"), plant),
            new Unit("PID:W-100 SN:ZZ0002", List.of("ZZ0002", "zz0002"), plant),
            new Unit("00c3d4  ", List.of("00C3D4", "c3d4"), root),
            new Unit("EF-5", List.of("W100-EF-5"), otherRoot, plant));
    private final Unit unlisted = new Unit("AB-0011", List.of(), plant);
    private final Map<Credential, String> trusted = new LinkedHashMap<>();
    private final Map<Credential, Credential> registrars = new HashMap<>();
    private final Map<String, String> claims = new HashMap<>();
    private final List<String> story = new ArrayList<>();

    @TempDir
    Path folder;

    private Random random;
    private TestMasa masa;
    private ApiClient admin;

    /** A physical device. Only its first IDevID is ever imported. */
    private final class Unit {
        final String serial;
        final List<String> misspelled;
        final List<Credential> issuers;
        final List<Credential> idevids;
        final List<VoucherData> vouchers = new ArrayList<>();
        boolean sold;
        boolean blocked;
        boolean granted;

        Unit(String serial, List<String> misspelled, Credential... issuers) {
            this.serial = serial;
            this.misspelled = misspelled;
            this.issuers = List.of(issuers);
            idevids = Stream.of(issuers)
                    .map(ca -> new CertBuilder(Name.of("Device").withSerialNumber(serial), clock.instant())
                            .issuedBy(ca, KeyType.P256))
                    .toList();
        }

        Optional<String> product() {
            Credential ca = issuers.get(0);
            return Optional.ofNullable(trusted.getOrDefault(ca, ca == plant ? trusted.get(root) : null));
        }
    }

    /** Give {@code -Dvouchsafe.seeds=N} for a longer search. */
    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("vouchsafe.seeds", 8));
    }

    @AfterEach
    void stop() {
        masa.close();
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void holdsAfterEachStep(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
        start(folder.resolve("first"));
        admin.at("owners")
                .send(
                        "POST",
                        new JsonBuilder()
                                .put("name", "buyer")
                                .put("anchors", buyer.certificate().pem()));
        if (random.nextInt(4) > 0) {
            trust(root, pick(PRODUCTS));
        }
        for (int step = 0; step < STEPS || units.stream().noneMatch(unit -> unit.sold); step++) {
            try {
                takeStep(pick(units));
            } catch (HttpError refused) {
                assertThat(refused.status())
                        .as("%s: %s", story, refused.reason())
                        .isBetween(400, 409);
                story.add("(refused)");
            }
            units.forEach(this::assertProtected);
            assertUnlistedIsServed();
        }
    }

    private void takeStep(Unit unit) {
        switch (random.nextInt(16)) {
            case 0, 1, 2 -> trust(pick(List.of(root, plant, otherRoot)), pick(PRODUCTS));
            case 3 -> distrust(pick(List.of(root, plant, otherRoot)));
            case 4, 5, 6 -> sellBySheet(unit, random.nextInt(3) == 0);
            case 7, 8 -> importIdevid(unit, random.nextBoolean());
            case 9 -> block(unit);
            case 10 -> setClaim(pick(PRODUCTS), pick(List.of("open", "open", "first-claim", "owner-only")));
            case 11 -> setPattern(pick(PRODUCTS), random.nextBoolean());
            case 12 -> restore();
            default -> order(unit, random.nextBoolean());
        }
    }

    private void assertProtected(Unit unit) {
        for (Credential idevid : unit.idevids) {
            if (unit.sold || unit.blocked) {
                assertThat(ask(unit, idevid, TestMasa.ca("Stranger", clock)))
                        .as("a stranger's voucher for %s after %s", unit.serial, story)
                        .isEmpty();
            }
            if (unit.blocked) {
                assertThat(ask(unit, idevid, buyer))
                        .as("a voucher for the blocked %s after %s", unit.serial, story)
                        .isEmpty();
            }
        }
        if (unit.sold && !unit.blocked && unit.product().isPresent()) {
            Optional<VoucherData> voucher = ask(unit, unit.idevids.get(0), buyer);
            boolean verified =
                    voucher.flatMap(data -> data.get(Leaf.ASSERTION)).equals(Optional.of(Assertion.VERIFIED));
            assertThat(verified || !unit.granted)
                    .as("the owner still has %s after %s", unit.serial, story)
                    .isTrue();
            unit.granted = verified;
            voucher.ifPresent(issued -> assertLogIsComplete(unit));
        }
    }

    private void assertLogIsComplete(Unit unit) {
        IdevidIssuer own = IdevidIssuer.of(unit.idevids.get(0).certificate());
        long acceptable = unit.vouchers.stream()
                .filter(voucher -> voucher.serialNumber().equals(unit.serial)
                        && voucher.get(Leaf.IDEVID_ISSUER).map(own::isNamedBy).orElse(true))
                .count();
        Scene scene = scene(unit, unit.idevids.get(0), buyer);
        WebClient.Reply log = scene.auditLog(scene.data());
        assertThat(log.status())
                .as("%s for %s after %s", log.excerpt(), unit.serial, story)
                .isEqualTo(200);
        assertThat(AuditLog.decode(log.body()).events())
                .as("the audit log of %s after %s", unit.serial, story)
                .hasSizeGreaterThanOrEqualTo((int) acceptable);
    }

    private void assertUnlistedIsServed() {
        if (unlisted.product()
                .filter(product -> claims.getOrDefault(product, "open").equals("open"))
                .isPresent()) {
            assertThat(ask(unlisted, unlisted.idevids.get(0), TestMasa.ca("Anyone", clock)))
                    .as("an unlisted device after %s", story)
                    .isPresent();
        }
    }

    private Optional<VoucherData> ask(Unit unit, Credential idevid, Credential domain) {
        Scene scene = scene(unit, idevid, domain);
        WebClient.Reply reply = scene.post(scene.byRegistrar(scene.data()));
        assertThat(reply.status()).as("%s after %s", reply.excerpt(), story).isIn(200, 403, 404);
        Optional<VoucherData> voucher = Optional.of(reply)
                .filter(answer -> answer.status() == 200)
                .map(answer -> Artifact.read(answer.body()).data());
        voucher.ifPresent(unit.vouchers::add);
        return voucher;
    }

    private Scene scene(Unit unit, Credential idevid, Credential domain) {
        Scene scene = new Scene(masa, root, Format.CMS);
        scene.serial = unit.serial;
        scene.device = idevid;
        scene.registrar = registrars.computeIfAbsent(domain, scene::registrarUnder);
        return scene;
    }

    private void trust(Credential ca, String product) {
        distrust(ca);
        story.add("trust " + ca.certificate() + " in " + product);
        admin.at("products", product, "idevid-cas")
                .send(
                        "POST",
                        new JsonBuilder().put("idevid-cas", ca.certificate().pem()));
        trusted.put(ca, product);
    }

    private void distrust(Credential ca) {
        String product = trusted.get(ca);
        if (product != null) {
            story.add("distrust " + ca.certificate());
            set(
                    product,
                    "idevid-cas",
                    trusted.keySet().stream()
                            .filter(each -> each != ca && trusted.get(each).equals(product))
                            .map(each -> each.certificate().pem())
                            .toList());
            trusted.remove(ca);
        }
    }

    /** Staff spell it any way, and may name the root as its issuer; but they do not name a wrong product. */
    private void sellBySheet(Unit unit, boolean namingRoot) {
        if (unit.product().isPresent()
                || (trusted.isEmpty() && story.stream().noneMatch(step -> step.startsWith("trust")))) {
            String spelled = spelling(unit);
            String issuer = namingRoot ? unit.idevids.get(0).top().key().keyId().hex() : "";
            story.add("sell " + spelled + (namingRoot ? " under its root" : ""));
            upload(
                    "serial-number,idevid-issuer\n" + spelled + "," + issuer + "\n",
                    Optional.of("buyer"),
                    unit.product());
            unit.sold = true;
        }
    }

    private void importIdevid(Unit unit, boolean selling) {
        story.add((selling ? "sell" : "import") + " the IDevID of " + unit.serial);
        upload(
                unit.idevids.get(0).withoutRoot().chain().stream()
                        .map(Cert::pem)
                        .collect(joining()),
                Optional.of("buyer").filter(owner -> selling),
                Optional.empty());
        unit.sold |= selling;
    }

    private void block(Unit unit) {
        if (unit.product().isPresent()) {
            String spelled = spelling(unit);
            story.add("block " + spelled);
            admin.at("devices", spelled, "block").send("POST", new JsonBuilder().put("product", unit.product()));
            unit.blocked = true;
        }
    }

    private void order(Unit unit, boolean namingRoot) {
        story.add("order " + unit.serial + (namingRoot ? " under its root" : ""));
        JsonBuilder device = new JsonBuilder()
                .put("serial-number", unit.serial)
                .put(
                        "idevid-issuer",
                        Optional.of(unit.idevids.get(0).top().key().keyId().hex())
                                .filter(id -> namingRoot));
        Item.Members result = JsonMembers.objects(
                        admin.at("orders")
                                .send(
                                        "POST",
                                        new JsonBuilder().put("owner", "buyer").put("devices", List.of(device))),
                        "results")
                .get(0);
        JsonMembers.optional(result, "voucher").ifPresent(voucher -> {
            assertThat(unit.blocked)
                    .as("an order for the blocked %s after %s", unit.serial, story)
                    .isFalse();
            unit.vouchers.add(Artifact.read(Bytes.fromBase64(voucher)).data());
        });
    }

    private void setClaim(String product, String claim) {
        story.add(product + " is " + claim);
        set(product, "claim", claim);
        claims.put(product, claim);
    }

    /** Without its pattern a label is only a possible match, which no longer grants. */
    private void setPattern(String product, boolean on) {
        story.add(product + (on ? " has a pattern" : " has no pattern"));
        set(product, "serial-pattern", Optional.of(PATTERN).filter(pattern -> on));
        units.get(1).granted &= on;
    }

    private void restore() {
        story.add("restore");
        Path next = folder.resolve("restored-" + story.size());
        Backup backup = new Backup(folder.resolve(story.size() + ".zip"));
        backup.create(FolderContents.of(masa.folder, Masa.SETTINGS, admin), admin);
        masa.close();
        try (Home home = Home.take(next)) {
            backup.restore(home, Optional.empty(), Masa.SCHEMA, sql -> StoreCheck.run(sql, List.of()));
        }
        start(next);
    }

    private void upload(String file, Optional<String> owner, Optional<String> product) {
        admin.at("imports")
                .with("owner", owner)
                .with("product", product)
                .send("POST", new ByteArrayInputStream(file.getBytes(UTF_8)));
    }

    private void set(String product, String key, Object value) {
        admin.at("products", product).send("PATCH", new JsonBuilder().put(key, value));
    }

    private String spelling(Unit unit) {
        return random.nextBoolean() ? unit.serial : pick(unit.misspelled);
    }

    private void start(Path home) {
        masa = new TestMasa(home, clock);
        admin = masa.masa.api();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private Credential caUnder(Credential issuer, String name) {
        return new CertBuilder(Name.of(name), clock.instant()).ca().issuedBy(issuer, KeyType.P256);
    }
}
