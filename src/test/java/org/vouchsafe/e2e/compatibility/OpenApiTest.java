package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.kit.Testbed;

@DisplayName("A server's real replies follow its OpenAPI document")
class OpenApiTest {
    private static final String ADVICE =
            "parts of openapi.yaml that no call has borne out; add one to %s, or take them out of the document";

    /** Only a malformed certificate has these. */
    private static final List<String> RARE = List.of(
            "/components/schemas/InspectedCertificate/properties/masa-uri-fault",
            "/components/schemas/InspectedCertificate/properties/unknown-key-usage");

    private final Testbed testbed = Testbed.start();

    @AfterEach
    void stop() {
        testbed.close();
    }

    @Test
    void theMasas() {
        CheckedApi api = new CheckedApi(LiveServer.masa(testbed));
        MasaCalls own = new MasaCalls(api, testbed);
        own.makeAll();
        new CommonCalls(api, own::askForABlockedDevice).makeAll();
        api.callEachWithoutAValidToken();

        assertThat(api.neverExercised()).as(ADVICE, "MasaCalls or CommonCalls").isSubsetOf(RARE);
    }

    @Test
    void theRegistrars() {
        CheckedApi api = new CheckedApi(LiveServer.registrar(testbed));
        RegistrarCalls own = new RegistrarCalls(api, testbed);
        own.makeAll();
        new CommonCalls(api, own::askWhileTheMasaIsStopped).makeAll();
        api.callEachWithoutAValidToken();

        assertThat(api.neverExercised())
                .as(ADVICE, "RegistrarCalls or CommonCalls")
                .isEmpty();
    }
}
