package org.vouchsafe.masa.restconf;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpRequest;
import org.junit.jupiter.api.BeforeAll;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;

/** A MASA with an open incident, and a CA whose key usage has a bit that nobody has named. */
abstract class WithRestconf extends BackOffice {
    static final String JSON = "application/yang-data+json";
    static final String XML = "application/yang-data+xml";
    static final String LIBRARY = "/restconf/data/ietf-yang-library:yang-library";
    static final String MODULES = "/restconf/data/ietf-yang-library:modules-state";
    static final String STATE = "/restconf/data/vouchsafe:state";

    String auditor;

    @BeforeAll
    void fill() {
        auditor = token("role", "auditor");
        Cert odd = new CertBuilder(Name.of("<Odd & CA>"), clock.instant())
                .ca()
                .extension("2.5.29.15", true, Bytes.fromHex("0303050420"))
                .selfSigned(KeyType.P256)
                .certificate();
        admin.at("products", "odd").send("PATCH", json("idevid-cas", odd.pem()));
        Scene scene = scene();
        sell(scene);
        Scene thief = elsewhere(scene);
        thief.post(thief.byRegistrar(thief.data()));
        assertThat(admin.at("incidents").all()).hasSize(1);
    }

    HttpRequest.Builder request(String path, String token) {
        return HttpRequest.newBuilder(URI.create(masa.url + path)).header("Authorization", "Bearer " + token);
    }

    WebClient.Reply get(String path, String accept) {
        return masa.send(request(path, auditor).header("Accept", accept));
    }

    String text(String path, String accept) {
        WebClient.Reply reply = get(path, accept);
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        return reply.body().text();
    }
}
