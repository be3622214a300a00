package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.BootstrapSource;
import org.vouchsafe.pledge.OnboardingException;
import org.vouchsafe.pledge.Pledge;

/** A call of each of the registrar's own routes, with each of its parameters and members. */
record RegistrarCalls(CheckedApi api, Testbed testbed) {
    void makeAll() {
        pledges();
        certificates();
        stock();
        agents();
        staging();
    }

    void askWhileTheMasaIsStopped() {
        testbed.withoutMasa(() -> assertThatThrownBy(
                        () -> testbed.pledge().patience(Duration.ZERO).build().imprint(testbed.registrarUrl()))
                .isInstanceOf(OnboardingException.class));
    }

    private void pledges() {
        Pledge pledge = testbed.pledge().build();
        String serial = pledge.serialNumber();
        pledge.onboard(testbed.registrarUrl());
        testbed.pledge().build().imprint(testbed.registrarUrl());
        String next = api.call("GET /pledges?limit=1").gives(200).path("next").asText();
        api.call("GET /pledges?state=onboarded&search=S&cursor=%s", next).gives(200);
        api.call("GET /pledge-counts").gives(200);
        String issuer =
                api.call("GET /pledges/%s", serial).gives(200).path("issuer").asText();
        for (String ruling : List.of("revoke", "deny", "approve")) {
            api.call("POST /pledges/%s/%s", serial, ruling)
                    .json("{'manufacturer': 'default', 'issuer': %s}", issuer)
                    .gives(200);
        }
        api.call("GET /pledges/%s?manufacturer=default&issuer=%s", serial, issuer)
                .gives(200);
        api.call("POST /pledges/UNSEEN/approve").gives(200);
        api.call("POST /pledges/UNSEEN/deny").gives(200);
        api.call("GET /pledges/UNSEEN").gives(404);
        api.call("POST /pledges/%s/revoke", serial)
                .json("{'reason': 'superseded'}")
                .gives(200);
        api.call("POST /pledges/%s/approve", serial)
                .json("{'only-if-waiting': true}")
                .gives(200);
        api.call("POST /pledges/STOLEN/deny").gives(200);
        api.call(
                        "GET /denials?cursor=%s",
                        api.call("GET /denials?limit=1").gives(200).path("next").asText())
                .gives(200);
    }

    private void certificates() {
        testbed.pledge().build().onboard(testbed.registrarUrl());
        String ca = api.call("GET /cas").gives(200).at("/items/0/id").asText();
        JsonNode first = api.call("GET /certificates?limit=1").gives(200);
        String filter = "search=S&status=revoked&kind=ldevid&ca=" + ca;
        api.call(
                        "GET /certificates?" + filter + "&cursor=%s",
                        first.path("next").asText())
                .gives(200);
        api.call("GET /certificates.csv?" + filter).gives(200);
        api.call("GET /certificates.pem?" + filter).gives(200);
        String number = first.at("/items/0/number").asText();
        api.call("GET /certificates/%s?ca=%s", number, ca).gives(200);
        api.call("POST /certificates/%s/revoke", number)
                .json("{'ca': %s, 'reason': 'key-compromise'}", ca)
                .gives(200);
    }

    private void stock() {
        api.call("POST /imports?manufacturer=default&encoding=ISO-8859-1&cloud=true")
                .file(Bytes.utf8("serial-number\nSPARE-1\n"))
                .gives(200);
        api.call("POST /imports?serial-number-column=A&blocked-column=B&ignore-columns=C&allow-odd-serials=true")
                .file(Bytes.utf8("A,B,C\nTBD,true,x\n"))
                .gives(200);
        api.call("POST /imports?dry-run=true")
                .file(Bytes.utf8("serial-number\nSPARE-2\n"))
                .gives(200);
        api.call("GET /allowlist?search=S&limit=1&cursor=%s", Bytes.utf8("A").base64Url())
                .gives(200);
        api.call("DELETE /allowlist/SPARE-1?manufacturer=default").gives(200);
        api.call("DELETE /allowlist/SPARE-2").gives(404);
        Cert idevid = testbed.mint(KeyType.P256).certificate();
        testbed.sell(idevid);
        String voucher = new CheckedApi(LiveServer.masa(testbed))
                .call("POST /orders")
                .json(
                        "{'owner': 'acme', 'devices': [%s]}",
                        idevid.subject().serialNumber().orElseThrow())
                .gives(200)
                .at("/results/0/voucher")
                .asText();
        api.call("POST /vouchers")
                .json("{'manufacturer': 'default', 'vouchers': [{'name': 'first', 'voucher': %s}]}", voucher)
                .gives(200);
        api.call("GET /vouchers?search=S&limit=1&cursor=%s", Bytes.utf8("A").base64Url())
                .gives(200);
        api.call(
                        "DELETE /vouchers/%s?manufacturer=default",
                        idevid.subject().serialNumber().orElseThrow())
                .gives(200);
    }

    private void staging() {
        Pledge pledge = testbed.pledge().build();
        String serial = pledge.serialNumber();
        testbed.stage(pledge.idevid().certificate(), Bytes.utf8("hostname r1"));
        pledge.sztp().build().bootstrap(BootstrapSource.server(testbed.registrarUrl()));
        String file = Bytes.utf8("x").base64();
        api.call("POST /staged?encoding=UTF-8&serial-number-column=A&ignore-columns=B&allow-odd-serials=true")
                .json(
                        "{'manufacturer': 'default', 'devices': ['Z-1'], 'values': %s, 'configuration': %s, 'configuration-handling': 'replace', 'pre-script': %s, 'post-script': %s,"
                                + " 'image': ['https://images.example/os'], 'image-sha256': %s, 'os-name': 'os', 'os-version': '2', 'verbose-reports': true, 'dry-run': false}",
                        Bytes.utf8("A,B\nZ-1,x\n").base64(),
                        file,
                        file,
                        file,
                        Bytes.EMPTY.sha256().hex())
                .gives(200);
        api.call("POST /staged")
                .json(
                        "{'devices': ['Z-2'], 'redirect': ['https://sztp.example'], 'redirect-ca': [%s]}",
                        testbed.domainCa().pem())
                .gives(200);
        api.call(
                        "GET /staged?search=Z&cursor=%s",
                        api.call("GET /staged?limit=1").gives(200).path("next").asText())
                .gives(200);
        api.call("GET /staged/%s?manufacturer=default", serial).gives(200);
        api.call("GET /staged/%s/configuration?manufacturer=default", serial).gives(200);
        api.call("POST /staged/%s/media", serial)
                .json(
                        "{'manufacturer': 'default', 'enterprise-number': 9, 'idevid': [%s]}",
                        pledge.idevid().certificate().pem())
                .gives(200);
        api.call("DELETE /staged/%s?manufacturer=default", serial).gives(204);
    }

    private void agents() {
        for (String name : List.of("first", "second")) {
            Bytes csr = Csr.create(Name.of(name), SigningKey.generate(KeyType.P256));
            api.call("POST /agents")
                    .json("{'name': %s, 'csr': %s, 'lifetime': '1d'}", name, csr.base64())
                    .gives(201);
        }
        String next = api.call("GET /agents?limit=1").gives(200).path("next").asText();
        api.call("GET /agents?cursor=%s", next).gives(200);
        api.call("DELETE /agents/first").gives(204);
    }
}
