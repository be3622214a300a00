package org.vouchsafe.kit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.Reading;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.settings.View;
import org.vouchsafe.voucher.Format;

/** Who may call each of the registrar's own admin routes. */
class RegistrarApiTest extends WithRegistrar {
    private final Map<String, ApiClient> callers = new HashMap<>();
    private Device device;

    @BeforeAll
    void makeCallers() {
        device = device().imprint();
        for (String role : List.of("admin", "auditor", "sales")) {
            String token = Reading.text(
                    site.api()
                            .at("tokens")
                            .send("POST", new View().put("name", role).put("role", role)),
                    "token");
            callers.put(
                    role, ApiClient.remote(site.url(), Tls.trusting(List.of(site.anchor()), Optional.empty()), token));
        }
        callers.put("pledge", ApiClient.remote(site.url(), Tls.provisional(device.idevid()), "guessed"));
    }

    @ParameterizedTest
    @CsvSource({
        "GET,pledges",
        "GET,pledge-counts",
        "GET,pledges/*",
        "POST,pledges/*/approve",
        "POST,pledges/*/deny",
        "POST,pledges/*/revoke",
        "POST,imports",
        "POST,vouchers"
    })
    void anAdministratorMayDoAllAnAuditorMayReadAndNobodyElseMayCall(String method, String route) {
        assertThat(Stream.of("pledge", "sales", "auditor", "admin").map(who -> status(who, method, route)))
                .containsExactly(401, 403, method.equals("GET") ? 200 : 403, 200);
    }

    @Test
    void aRegistrarHasNoOwnersToGiveTokensTo() {
        View wish = new View().put("name", "x").put("role", "owner").put("owner", "acme");

        assertThatThrownBy(() -> site.api().at("tokens").send("POST", wish)).hasMessageContaining("no owners");
    }

    @Test
    void pledgesAreListedAndCountedByState() {
        Device refused = device();
        refused.ask(refused.request("ANOTHER"), Format.CMS);

        assertThat(site.api()
                        .at("pledges")
                        .with("state", Optional.of("refused"))
                        .all()
                        .map(each -> Reading.text(each, "serial-number")))
                .containsExactly(refused.serial());
        assertThat(Reading.text(site.api().at("pledge-counts").get(), "refused"))
                .isEqualTo("1");
    }

    private int status(String who, String method, String route) {
        ApiClient.Request request =
                callers.get(who).at(route.replace("*", device.serial()).split("/", -1));
        try {
            switch (route) {
                case "imports" -> request.send(method, new ByteArrayInputStream("SN-LISTED".getBytes(UTF_8)));
                case "vouchers" ->
                    request.send(method, new View().put("manufacturer", "acme").put("vouchers", List.of()));
                default -> request.send(method, new View());
            }
            return 200;
        } catch (HttpError refused) {
            return refused.status();
        }
    }
}
