package org.vouchsafe.e2e.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Supplier;
import org.vouchsafe.testing.Eventually;

/** A call of each route that both servers have, with each of its parameters and members. */
record CommonCalls(CheckedApi api, Runnable causeIncident) {
    void makeAll() {
        server();
        tokens();
        incidents();
    }

    private void server() {
        api.call("GET /openapi.json").gives(200);
        api.call("GET /whoami").gives(200);
        api.call("GET /settings").gives(200);
        api.call("GET /keys").gives(200);
        api.call("GET /backup").gives(200);
    }

    private void tokens() {
        String auditor = api.call("POST /tokens")
                .json("{'name': 'audit', 'role': 'auditor', 'owner': null, 'expires': '1d', 'fixed-expiry': true}")
                .gives(201)
                .path("token")
                .asText();
        api.call("POST /tokens").json("{'name': 'audit', 'role': 'auditor'}").gives(409);
        api.call("GET /backup").token(auditor).gives(403);
        String next = api.call("GET /tokens?limit=1").gives(200).path("next").asText();
        api.call("GET /tokens?cursor=%s", next).gives(200);
        api.call("GET /tokens?colour=red").gives(400);
        api.call("GET /tokens?owner=nobody&in-force=true").gives(200);
        api.call("DELETE /tokens/audit").gives(204);

        String deputy = api.call("POST /tokens")
                .json("{'name': 'deputy', 'role': 'admin'}")
                .gives(201)
                .path("token")
                .asText();
        api.call("POST /tokens")
                .token(deputy)
                .json("{'name': 'by-deputy', 'role': 'auditor'}")
                .gives(201);
        api.call("DELETE /tokens?made-by=deputy").gives(200);
    }

    private void incidents() {
        long id = openIncident();
        api.call("GET /incidents/%s", id).gives(200);
        api.call("POST /incidents/%s/acknowledge", id).gives(200);
        api.call("POST /incidents/%s/diagnose", id).gives(200);
        api.call("POST /incidents/%s/resolve", id).json("{'resolved': true}").gives(200);
        openIncident();
        String next = api.call("GET /incidents?limit=1").gives(200).path("next").asText();
        api.call("GET /incidents?cursor=%s", next).gives(200);
        api.call("GET /incidents/999").gives(404);
    }

    private long openIncident() {
        causeIncident.run();
        Supplier<JsonNode> open =
                () -> api.call("GET /incidents?cleared=false").gives(200).path("items");
        Eventually.holds("an incident is open", () -> !open.get().isEmpty());
        return open.get().at("/0/incident-id").asLong();
    }
}
