package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.pledge.OnboardingException;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** A call of each of the MASA's own routes, with each of its parameters and members. */
final class MasaCalls {
    private static final String SPAN = "since=2000-01-01T00:00:00Z&until=2999-01-01T00:00:00Z";

    private final CheckedApi api;
    private final Testbed testbed;
    private final Pledge pledge;
    private final String serial;
    private final String domain;

    MasaCalls(CheckedApi api, Testbed testbed) {
        this.api = api;
        this.testbed = testbed;
        pledge = testbed.pledge().build();
        serial = pledge.serialNumber();
        domain = testbed.domainCa().pem();
    }

    void makeAll() {
        owners();
        imports();
        orders();
        vouchers();
        selfService();
        inspections();
        refusals();
        devices();
        possibleMatches();
        mistakes();
        products();
        groups();
        log();
    }

    void askForABlockedDevice() {
        api.call("POST /devices/%s/block", serial).json("{'note': 'stolen'}").gives(200);
        assertThatThrownBy(() -> pledge.imprint(testbed.registrarUrl())).isInstanceOf(OnboardingException.class);
        api.call("POST /devices/%s/unblock", serial).gives(200);
    }

    private void owners() {
        Cert other = certificate("Other CA").ca().selfSigned(KeyType.P256).certificate();
        URI site = testbed.registrarUrl();
        api.call("POST /owners")
                .json("{'name': 'acme', 'anchors': %s, 'registrar-url': %s}", domain, site)
                .gives(201);
        api.call("POST /owners")
                .json("{'name': 'other', 'anchors': [%s], 'est-url': %s, 'est-anchor': %s}", other.pem(), site, domain)
                .gives(201);
        api.call("PATCH /owners/other")
                .json("{'add-anchors': %s, 'est-url': %s, 'est-anchor': %s}", domain, site, domain)
                .gives(200);
        api.call("PATCH /owners/other")
                .json("{'remove-anchors': [%s]}", other.key().fingerprint().hex())
                .gives(200);
        api.call("PATCH /owners/acme")
                .json("{'anchors': %s, 'registrar-url': 'none'}", domain)
                .gives(200);
        api.call("POST /owners")
                .json("{'name': 'initech', 'anchors': %s, 'display-name': 'Initech', 'aliases': ['I Inc.']}", domain)
                .gives(201);
        api.call("PATCH /owners/initech")
                .json("{'display-name': 'none', 'add-aliases': ['ITC'], 'remove-aliases': ['I Inc.']}")
                .gives(200);
        api.call("GET /owners/acme").gives(200);
        String next = api.call("GET /owners?limit=1").gives(200).path("next").asText();
        api.call("GET /owners?search=o&cursor=%s", next).gives(200);
        api.call("DELETE /owners/other").gives(204);
        api.call("GET /owners/other").gives(404);
    }

    private void imports() {
        api.call("POST /imports?owner=acme&product=default&transfer=true&replace-idevids=true")
                .file(Bytes.utf8(pledge.idevid().certificate().pem()))
                .gives(200);
        Bytes sheet = Bytes.utf8("serial-number\nSPARE-1\n");
        api.call("POST /imports?dry-run=true&encoding=ISO-8859-1").file(sheet).gives(200);
        api.call("POST /imports").file(sheet).gives(200);
        api.call("POST /imports?dry-run=true&serial-number-column=A&owner-column=B&product-column=C"
                        + "&idevid-issuer-column=D&blocked-column=E&ignore-columns=F&allow-odd-serials=true")
                .file(Bytes.utf8("A,B,C,D,E,F\nTBD,,default,,false,x\n"))
                .gives(200);
        api.call(
                        "POST /imports?dry-run=true&model-column=B&mac-address-column=C&endorsement-key-column=D&ek-certificate-column=E&platform-primary-key-column=F")
                .file(Bytes.utf8("serial-number,B,C,D,E,F\nSPARE-1,R-7050,,,,\n"))
                .gives(200);
        api.call("POST /imports")
                .file(Bytes.utf8("serial-number,owner\nA,nobody\nB,no one\n"))
                .gives(400);
    }

    /** The API only shows what OVGS makes, and a testbed serves no OVGS. */
    private void groups() {
        try (Database store =
                new Database(Database.embedded(testbed.masaFolder().resolve("store")), Masa.SCHEMA)) {
            store.change(sql -> {
                sql.update(
                        "INSERT INTO ovgs_group VALUES ('group-1', 'acme', 'org-acme', 'org-acme', 'Lab', 0, 'ann', FALSE)");
                sql.update("INSERT INTO ovgs_delegation VALUES ('acme', 'group-1', '*', 0, 'ann', FALSE)");
                sql.update(
                        "INSERT INTO ovgs_certificate VALUES ('cert-1', 'acme', 'group-1', '', 'CN=Lab', FALSE, 0, 0, FALSE, 0, 'ann', FALSE)");
            });
        }
        api.call("GET /groups/acme").gives(200);
        String next =
                api.call("GET /groups/acme?limit=1").gives(200).path("next").asText();
        api.call("GET /groups/acme?cursor=%s", next).gives(200);
    }

    private void orders() {
        String issuer = IdevidIssuer.of(pledge.idevid().certificate()).value().base64();
        api.call("POST /orders")
                .header("Idempotency-Key", "order-1")
                .json("""
                        {'owner': 'acme', 'format': 'cose', 'pin': %s, 'expires': '30d', 'revocation-checks': false,
                         'devices': [{'serial-number': %s, 'product': 'default', 'idevid-issuer': %s}, 'UNKNOWN']}
                        """, domain, serial, issuer)
                .gives(200);
        api.call("POST /renewals")
                .header("Idempotency-Key", "renewal-1")
                .json("{'owner': 'acme', 'devices': [%s]}", serial)
                .gives(200);
    }

    private void vouchers() {
        pledge.imprint(testbed.registrarUrl());
        String next = api.call("GET /vouchers?limit=1").gives(200).path("next").asText();
        api.call("GET /vouchers?serial-number=%s&owner=acme&%s&cursor=%s", serial, SPAN, next)
                .gives(200);
        api.call("GET /vouchers.csv?serial-number=%s&owner=acme&%s", serial, SPAN)
                .gives(200);
        api.call("GET /activity?by=day").gives(200);
        String owner = api.call("POST /tokens")
                .json("{'name': 'acme', 'role': 'owner', 'owner': 'acme'}")
                .gives(201)
                .path("token")
                .asText();
        // An owner gets null where staff get names.
        api.call("GET /vouchers/1").token(owner).gives(200);
        api.call("GET /devices/%s", serial).token(owner).gives(200);
    }

    private void selfService() {
        String mailed = api.call("POST /tokens")
                .json("{'name': 'mailed', 'role': 'owner', 'owner': 'acme'}")
                .gives(201)
                .path("token")
                .asText();
        api.call("POST /tokens").token(mailed).json("{'name': 'ci'}").gives(201);
        api.call("POST /tokens/ci/rotate").token(mailed).gives(200);
        api.call("GET /trust-anchors").gives(200);
        String next =
                api.call("GET /owner-names?limit=1").gives(200).path("next").asText();
        api.call("GET /owner-names?cursor=%s", next).gives(200);

        api.call("GET /devices?owner=acme&expires-within=1y&expired=true").gives(200);
        api.call("GET /devices.csv?owner=acme&expires-within=1y&expired=true").gives(200);
        api.call("GET /owners/acme/expiring?within=9000y").gives(200);
        api.call("PUT /owners/acme/webhook")
                .json("{'url': %s, 'within': '3d'}", MockServer.closedAddress())
                .gives(200);
        api.call("GET /owners/acme/webhook").gives(200);
        api.call("DELETE /owners/acme/webhook").gives(204);
    }

    private void inspections() {
        Bytes voucher = Bytes.fromBase64(
                api.call("GET /vouchers/1").gives(200).path("voucher").asText());
        Credential registrar = certificate("Registrar").registrar().selfSigned(KeyType.P256);
        VoucherData shared = VoucherData.request(serial).with(Leaf.NONCE, Nonce.random());
        Bytes inner = Signer.pledge(pledge.idevid())
                .sign(
                        shared.with(Leaf.ASSERTION, Assertion.PROXIMITY)
                                .with(Leaf.PROXIMITY_REGISTRAR_CERT, registrar.certificate()),
                        Format.CMS);
        Bytes outer = Signer.registrar(registrar, pledge.idevid().chain())
                .sign(shared.with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, inner), Format.CMS);
        Stream.of(voucher, inner, outer)
                .forEach(file -> api.call("POST /inspections").file(file).gives(200));
    }

    private void refusals() {
        askForABlockedDevice();
        askForABlockedDevice();
        Supplier<JsonNode> next =
                () -> api.call("GET /refusals?limit=1").gives(200).path("next");
        Eventually.holds("both refusals are listed", () -> next.get().isTextual());
        api.call("GET /refusals?serial-number=%s&cursor=%s", serial, next.get().asText())
                .gives(200);
    }

    private void devices() {
        JsonNode page = api.call("GET /devices?limit=1").gives(200);
        String issuer = IdevidIssuer.of(pledge.idevid().certificate()).value().hex();
        api.call(
                        "GET /devices?search=S&product=default&cursor=%s",
                        page.path("next").asText())
                .gives(200);
        api.call("GET /devices?owner=acme").gives(200);
        api.call("GET /devices.csv?search=S&owner=acme&product=default").gives(200);
        api.call("GET /devices/%s?product=default&idevid-issuer=%s", serial, issuer)
                .gives(200);
        api.call("GET /devices/SPARE-1").gives(200);
        api.call("POST /devices/%s/stop-renewal", serial)
                .json("{'product': 'default', 'idevid-issuer': %s}", issuer)
                .gives(200);
        api.call("POST /devices/%s/transfer", serial)
                .json("{'to': 'acme', 'from': 'acme'}")
                .gives(200);
        api.call("POST /devices/%s/release", serial).json("{'from': 'acme'}").gives(200);
    }

    private void possibleMatches() {
        api.call("POST /devices/spare-2/block").gives(200);
        api.call("POST /devices/spare-2/distinguish")
                .json("{'device': 'SPARE-02', 'device-product': 'default', 'device-issuer': %s}", "00".repeat(20))
                .gives(200);
        api.call("POST /devices/spare-2/join").json("{'device': 'SPARE-2'}").gives(200);
    }

    private void mistakes() {
        api.call("POST /imports").file(Bytes.utf8("serial-number\nWRONG-7\n")).gives(200);
        JsonNode latest = api.call("GET /past-imports?limit=1").gives(200);
        api.call("GET /past-imports?cursor=%s", latest.path("next").asText()).gives(200);
        api.call(
                        "POST /past-imports/%s/undo?unblock=true",
                        latest.path("items").path(0).path("id").asText())
                .gives(200);
        api.call("POST /devices/SPARE-1/remove").gives(200);
        JsonNode first = api.call("GET /devices/SPARE-1/history?limit=1").gives(200);
        api.call("GET /devices/SPARE-1/history?cursor=%s", first.path("next").asText())
                .gives(200);
    }

    private void products() {
        Cert ca = certificate("Lamp CA").ca().selfSigned(KeyType.P256).certificate();
        api.call("PATCH /products/lamps").json("{'claim': 'first-claim'}").gives(200);
        api.call("POST /products/lamps/idevid-cas")
                .json("{'idevid-cas': %s}", ca.pem())
                .gives(200);
        Cert root = ProductKeyFiles.create(testbed.masaFolder(), "lamps", KeyType.ML_DSA_44, Instant.now());
        api.call("POST /products/lamps/root")
                .json(
                        "{'key-sha256': %s, 'force': true}",
                        root.key().fingerprint().hex())
                .gives(200);
        api.call("GET /products").gives(200);
        api.call("GET /products/lamps").gives(200);
        api.call("DELETE /products/lamps").gives(204);
    }

    private void log() {
        String next = api.call("GET /changes?limit=1").gives(200).path("next").asText();
        api.call("GET /changes?subject=acme&cursor=%s", next).gives(200);
        String note =
                api.call("GET /log/checkpoint").gives(200).path("checkpoint").asText();
        for (String saved : List.of(note, "altered" + note)) {
            api.call("POST /log/verification")
                    .json("{'checkpoints': [%s]}", saved)
                    .gives(200);
        }
    }

    private static CertBuilder certificate(String name) {
        return new CertBuilder(Name.of(name), Instant.now());
    }
}
