package org.vouchsafe.ovgs;

import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.ovgs.Client.component;
import static org.vouchsafe.ovgs.Client.refused;
import static ovgs.v1.UserRole.USER_ROLE_ADMIN;

import com.google.protobuf.Descriptors;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.groups.Components;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.server.store.Database;
import ovgs.v1.GetGroupRequest;
import ovgs.v1.GetOwnershipVouchersRequest;

@DisplayName("A call")
class CallTest {
    private final Site site = Site.shared();
    private final Tenant acme = Tenant.at(site);
    private final Client admin = acme.admin();
    private final String root = acme.root();

    @Test
    void hasItsTokenInAnyOfThreePlacesButOnlyOneToken() {
        String token = admin.secret();
        for (Metadata headers : List.of(
                Client.headers("cookie", "a=b; access_token=" + token + "; c=d"),
                Client.headers("authorization", "bearer " + token),
                Client.headers("authorization", token),
                Client.headers("authorization", token, "cookie", "access_token=\"" + token + '"'))) {
            assertThat(getRoot(headers)).isNotEmpty();
        }
        refused(UNAUTHENTICATED, "no token", () -> getRoot(Client.headers("cookie", "my_access_token=" + token)));
        refused(UNAUTHENTICATED, "unknown", () -> getRoot(Client.headers("authorization", "Bearer vs_guess")));
        refused(
                UNAUTHENTICATED,
                "different",
                () -> getRoot(Client.headers(
                        "authorization",
                        token,
                        "cookie",
                        "access_token=" + acme.account().secret())));
    }

    @Test
    void ofAnyRpcNeedsATokenAndItsFields() {
        assertThat(Rpc.SERVICE.getMethods()).allSatisfy(rpc -> {
            refused(
                    UNAUTHENTICATED,
                    "no token",
                    () -> admin.send(rpc.getName(), new byte[0], new Metadata()).next());
            refused(
                    INVALID_ARGUMENT,
                    "",
                    () -> admin.send(rpc.getName(), new byte[0], admin.credentials())
                            .next());
        });
    }

    @Test
    void withDamagedBytesIsTheClientsFault() {
        Random random = new Random(19);
        byte[] whole = GetOwnershipVouchersRequest.newBuilder()
                .addComponent(component("SN-1"))
                .setCertId("cert-1")
                .setLifetime(Client.time(Instant.EPOCH))
                .build()
                .toByteArray();
        for (Descriptors.MethodDescriptor rpc : Rpc.SERVICE.getMethods()) {
            for (int round = 0; round < 8; round++) {
                byte[] damaged = whole.clone();
                damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
                Throwable refusal = assertThatThrownBy(() -> admin.send(rpc.getName(), damaged, admin.credentials())
                                .next())
                        .actual();
                assertThat(Status.fromThrowable(refusal).getCode())
                        .as(refusal.getMessage())
                        .isIn(INVALID_ARGUMENT, NOT_FOUND);
            }
        }
    }

    @Test
    void isRefusedBeforeSigningIfItsMlDsaSignaturesWouldNotFit() {
        String product = site.product();
        Cert own = ProductKeyFiles.create(site.folder, product, KeyType.ML_DSA_87, site.clock.instant());
        site.admin
                .at("products", product, "root")
                .send("POST", Site.json("key-sha256", own.key().fingerprint().hex()));
        String cert = acme.certificate(root);
        // Without their signatures, these would fit.
        List<String> serials = acme.buy(product, 215);

        refused(RESOURCE_EXHAUSTED, "might not fit", () -> admin.order(serials, cert));
        assertThat(site.vouchersOf(serials.get(0))).isEmpty();
        assertThat(admin.order(serials.subList(0, 2), cert)).hasSize(2);
    }

    @Test
    void isRefusedPastTheLimitsOnSize() {
        String cert = acme.certificate(root);
        List<String> serials = acme.buy("default", Components.MAX_BATCH + 1);
        List<String> most = serials.subList(1, serials.size());
        Cert huge = site.certificate()
                .extension("1.3.6.1.4.1.32473.1", false, Tlv.join(4, List.of(Bytes.random(15_000))))
                .selfSigned(KeyType.P256)
                .certificate();

        refused(
                RESOURCE_EXHAUSTED,
                "exceeds maximum size",
                () -> admin.send("GetGroup", new byte[256 * 1024 + 1], admin.credentials())
                        .next());
        refused(RESOURCE_EXHAUSTED, "at most 500", () -> admin.serials(serials));
        refused(RESOURCE_EXHAUSTED, "at most 500", () -> admin.order(serials, cert));
        refused(RESOURCE_EXHAUSTED, "might not fit", () -> admin.order(most, admin.createCert(root, huge)));
        assertThat(site.vouchersOf(most.get(0))).isEmpty();
        assertThat(admin.order(most, cert)).hasSize(Components.MAX_BATCH);
        assertThat(admin.components(root))
                .map(each -> each.getComponent().getSerialNumber())
                .isEqualTo(serials);
    }

    @Test
    void isRefusedPastTheLimitOnDepth() {
        String deepest = Stream.iterate(root, acme::group).skip(16).findFirst().orElseThrow();
        refused(RESOURCE_EXHAUSTED, "16 levels", () -> acme.group(deepest));
    }

    @ParameterizedTest
    @CsvSource({"ovgs_group, 1000", "ovgs_certificate, 1000", "ovgs_delegation, 200", "ovgs_grant, 2000"})
    void isRefusedPastTheLimitsOnAnOrg(String table, int most) {
        String g = acme.group(root);
        Runnable addOne = Map.<String, Runnable>of(
                        "ovgs_group",
                        () -> acme.group(root),
                        "ovgs_certificate",
                        () -> acme.certificate(g),
                        "ovgs_delegation",
                        () -> admin.delegate(g, Tenant.at(site).root()),
                        "ovgs_grant",
                        () -> acme.account(g, USER_ROLE_ADMIN))
                .get(table);
        addOne.run();
        fill(table, most - 1);
        addOne.run();
        refused(RESOURCE_EXHAUSTED, "at most " + most, addOne::run);
    }

    /** Copies a row in the store, which is far quicker than so many calls. */
    private void fill(String table, int count) {
        try (Database store = new Database(Database.embedded(site.folder.resolve("store")), Masa.SCHEMA)) {
            store.change(sql -> {
                List<String> columns = sql.list(
                        "SELECT column_name FROM information_schema.columns WHERE table_name = ? ORDER BY ordinal_position",
                        row -> row.text("column_name"),
                        table);
                String key = columns.contains("id") ? "id" : "group_id";
                String copy = columns.stream()
                        .map(column -> column.equals(key) ? "CAST(RANDOM_UUID() AS VARCHAR)" : column)
                        .collect(joining(", "));
                long missing = count - sql.number("SELECT COUNT(*) FROM " + table + " WHERE owner = ?", acme.name());
                sql.update(
                        "INSERT INTO " + table + " SELECT " + copy + " FROM (SELECT * FROM " + table
                                + " WHERE owner = ? LIMIT 1), SYSTEM_RANGE(1, " + missing + ")",
                        acme.name());
            });
        }
    }

    private byte[] getRoot(Metadata headers) {
        return admin.send(
                        "GetGroup",
                        GetGroupRequest.newBuilder().setGroupId(root).build().toByteArray(),
                        headers)
                .next();
    }
}
