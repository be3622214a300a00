package org.vouchsafe.masa.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.ApiRoutes;
import org.yaml.snakeyaml.Yaml;

class AccessTest extends BackOffice {
    private static final Map<String, Set<String>> WHO_MAY = ApiRoutes.inTable("""
            GET    /openapi.json                   admin auditor sales owner
            GET    /whoami                         admin auditor sales owner
            GET    /settings                       admin auditor
            GET    /keys                           admin auditor
            GET    /backup                         admin
            GET    /log/checkpoint                 admin auditor
            POST   /log/verification               admin auditor
            GET    /tokens                         admin auditor       owner
            POST   /tokens                         admin               owner
            DELETE /tokens                         admin               owner
            DELETE /tokens/{name}                  admin               owner
            POST   /tokens/{name}/rotate                               owner
            GET    /trust-anchors                  admin auditor sales owner
            GET    /owner-names                    admin auditor sales
            GET    /owners/{name}/expiring         admin auditor       owner
            GET    /owners/{name}/webhook          admin               owner
            PUT    /owners/{name}/webhook          admin               owner
            DELETE /owners/{name}/webhook          admin               owner
            GET    /owners                         admin auditor sales owner
            POST   /owners                         admin         sales
            GET    /owners/{name}                  admin auditor sales owner
            PATCH  /owners/{name}                  admin         sales owner
            DELETE /owners/{name}                  admin         sales
            GET    /devices                        admin auditor sales owner
            GET    /devices.csv                    admin auditor sales owner
            POST   /imports                        admin         sales
            GET    /devices/{serial}               admin auditor sales owner
            POST   /devices/{serial}/transfer      admin         sales
            POST   /devices/{serial}/release       admin         sales
            POST   /devices/{serial}/block         admin         sales
            POST   /devices/{serial}/unblock       admin         sales
            POST   /devices/{serial}/join          admin         sales
            POST   /devices/{serial}/remove        admin         sales
            GET    /devices/{serial}/history       admin auditor sales
            GET    /past-imports                   admin auditor sales
            POST   /past-imports/{id}/undo         admin         sales
            POST   /devices/{serial}/distinguish   admin         sales
            POST   /devices/{serial}/stop-renewal  admin               owner
            POST   /orders                         admin               owner
            POST   /renewals                       admin               owner
            GET    /vouchers                       admin auditor       owner
            GET    /vouchers.csv                   admin auditor       owner
            GET    /vouchers/{id}                  admin auditor       owner
            GET    /refusals                       admin auditor
            GET    /groups/{name}                  admin auditor       owner
            GET    /changes                        admin auditor
            GET    /activity                       admin auditor
            POST   /inspections                    admin auditor sales owner
            GET    /incidents                      admin auditor
            GET    /incidents/{id}                 admin auditor
            POST   /incidents/{id}/acknowledge     admin
            POST   /incidents/{id}/diagnose        admin
            POST   /incidents/{id}/resolve         admin
            GET    /products                       admin auditor sales
            GET    /products/{name}                admin auditor sales
            PATCH  /products/{name}                admin
            DELETE /products/{name}                admin
            POST   /products/{name}/idevid-cas     admin
            POST   /products/{name}/root           admin
            """);
    private static final Names UNKNOWN = new Names("no-such-name", "no-such-serial", "987654321");

    private final Map<String, String> tokens = new HashMap<>();
    private final List<String> deadTokens = new ArrayList<>(List.of("", "vs_unknown"));
    private Names others;

    /** What fills a route's placeholders. */
    private record Names(String name, String serial, String id) {
        String in(String path) {
            return path.replace("{name}", name).replace("{serial}", serial).replace("{id}", id);
        }

        String hiddenIn(String reply) {
            return reply.replace(name, "*").replace(serial, "*").replace("\\\"" + id + "\\\"", "*");
        }
    }

    @BeforeAll
    void makeTokensAndAnotherOwner() {
        deadTokens.add(token("role", "admin", "expires", "1h"));
        deadTokens.add(token("revoked", json("role", "admin")));
        admin.at("tokens", "revoked").send("DELETE", json());
        clock.advance(Duration.ofHours(1));
        Stream.of("admin", "auditor", "sales").forEach(role -> tokens.put(role, token("role", role)));
        tokens.put("owner", token("role", "owner", "owner", sell(scene())));
        Scene scene = scene();
        String owner = sell(scene);
        token(owner, json("role", "owner", "owner", owner));
        others = new Names(owner, scene.serial, JsonMembers.text(order(owner, scene.serial), "id"));
    }

    Set<String> routes() {
        return new TreeSet<>(WHO_MAY.keySet());
    }

    Stream<String> ownersRoutes() {
        return routes().stream().filter(route -> WHO_MAY.get(route).contains("owner"));
    }

    @Test
    void theTableHasEveryRoute() {
        assertThat(ApiRoutes.inModulesOf(Masa.class, Gate.class)).isEqualTo(WHO_MAY);
    }

    @Test
    void theOpenApiDocumentDescribesTheRealRoutes() {
        String text = send("auditor", "GET /openapi.json", UNKNOWN, "").body().text();
        // An unquoted comma in the YAML source leaves a member without a value.
        assertThat(text).doesNotContain(":null");
        Map<?, ?> document = new Yaml().load(text);
        assertThat(ApiRoutes.inDocument(document)).isEqualTo(ApiRoutes.inModulesOf(Masa.class, Gate.class));
    }

    @ParameterizedTest
    @MethodSource("routes")
    void aMissingUnknownExpiredOrRevokedTokenGets401_Rfc6750Section3(String route) {
        for (String token : deadTokens) {
            WebClient.Reply reply = send(token, route, others, "");
            assertThat(reply.status()).isEqualTo(401);
            assertThat(reply.headers().firstValue("WWW-Authenticate")).hasValue("Bearer");
        }
    }

    @ParameterizedTest
    @MethodSource("routes")
    void aRouteLetsInItsRolesAndNoOther(String route) {
        for (String role : tokens.keySet()) {
            // The body is unreadable, so that those who are let in change nothing.
            WebClient.Reply reply = send(role, route, UNKNOWN, route.matches("(GET|DELETE) .*") ? "" : " ");
            assertThat(reply.status())
                    .as(role)
                    .isIn(WHO_MAY.get(route).contains(role) ? Set.of(200, 400, 404) : Set.of(403));
            assertThat(reply.excerpt()).doesNotContain("nothing is served");
        }
    }

    @Test
    void headIsGuardedAsGetIs() {
        assertThat(send("", "HEAD /devices/{serial}", others, "").status()).isEqualTo(401);
        assertThat(send("sales", "HEAD /vouchers/{id}", others, "").status()).isEqualTo(403);
    }

    @ParameterizedTest
    @MethodSource("ownersRoutes")
    void anOwnerCannotTellAnothersFromWhatDoesNotExist(String route) {
        List<String> bodies = route.matches("POST /(orders|renewals)")
                ? List.of("{\"devices\":[\"{serial}\"]}", "{\"owner\":\"{name}\",\"devices\":[\"{serial}\"]}")
                : List.of(route.startsWith("PUT") ? "{\"url\":\"" + masa.url + "\"}" : "");
        for (String body : bodies) {
            WebClient.Reply another = send("owner", route, others, body);
            WebClient.Reply unknown = send("owner", route, UNKNOWN, body);
            assertThat(another.status()).isEqualTo(unknown.status());
            assertThat(others.hiddenIn(another.body().text()))
                    .isEqualTo(UNKNOWN.hiddenIn(unknown.body().text()));
            assertThat(unknown.body().text()).doesNotContain(others.serial, others.name);
        }
        assertThat(vouchersOf(others.serial)).hasSize(1);
        assertThat(JsonMembers.objects(device(others.serial), "history")).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/owners?search={name}",
                "/devices?owner={name}",
                "/tokens?owner={name}",
                "/devices?search={serial}",
                "/devices.csv?owner={name}",
                "/vouchers?owner={name}",
                "/vouchers?serial-number={serial}",
                "/vouchers.csv?owner={name}"
            })
    void noFilterWidensAnOwnersView(String path) {
        assertThat(send("auditor", "GET " + path, others, "").body().text()).contains(others.name);
        assertThat(send("owner", "GET " + path, others, "").body())
                .isEqualTo(send("owner", "GET " + path, UNKNOWN, "").body());
    }

    private WebClient.Reply send(String roleOrToken, String route, Names names, String body) {
        String[] parts = route.split(" ", 2);
        return call(tokens.getOrDefault(roleOrToken, roleOrToken), parts[0], names.in(parts[1]), names.in(body));
    }
}
