package org.vouchsafe.masa.inventory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import org.bouncycastle.asn1.DEROctetString;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.voucher.Format;

@DisplayName("What is too large to store")
class StoredSizesTest extends BackOffice {
    private static final String LIMIT = "the limit is 16 KiB";

    @Test
    @DisplayName("is refused as a registrar's certificate, and the log stays whole")
    void registrar() {
        Scene scene = new Scene(masa, maker, Format.COSE);
        scene.registrar =
                padded(scene.certificate("Registrar").registrar(), 20_000).issuedBy(scene.domainCa, KeyType.P256);
        scene.refused(scene.data(), 400, LIMIT);
        assertThat(error(order(sell(scene), scene.serial, "pin", pem(scene.registrar))))
                .contains(LIMIT);
        assertThat(vouchersOf(scene.serial)).isEmpty();
    }

    @Test
    @DisplayName("is refused as an anchor, an IDevID or its CA")
    void inventory() {
        Scene scene = scene();
        Credential ca = padded(scene.certificate("CA").ca(), 20_000).selfSigned(KeyType.P256);
        String owner = owner(scene.domainCa);
        declined(() -> owner(ca), 400, LIMIT);
        declined(() -> changeOwner(owner, "add-anchors", pem(ca)), 400, LIMIT);
        declined(() -> changeOwner(owner, "est-url", "https://127.0.0.1:1", "est-anchor", pem(ca)), 400, LIMIT);
        declined(() -> admin.at("products", "large").send("PATCH", json("idevid-cas", pem(ca))), 400, LIMIT);
        declined(
                () -> admin.at("products", "large").send("PATCH", json("formats", Collections.nCopies(200_000, "cms"))),
                400,
                "at most 1 MiB");
        scene.device = padded(
                        new CertBuilder(Name.of("Device").withSerialNumber(scene.serial), clock.instant()), 20_000)
                .issuedBy(maker, KeyType.P256);
        declined(() -> importing(pem(scene.device)), 400, LIMIT);
        scene.refused(scene.data(), 400, LIMIT);
    }

    @Test
    @DisplayName("is refused as JSON of very many values, before it is parsed")
    void manyValues() {
        Scene scene = scene();
        String body = "{\"devices\": [" + "{},".repeat(500_000) + "{}]}";
        assertThat(call(token("role", "owner", "owner", sell(scene)), "POST", "/orders", body)
                        .status())
                .isEqualTo(413);
    }

    private static CertBuilder padded(CertBuilder certificate, int bytes) {
        return certificate.extension("2.999.1", false, Der.write(new DEROctetString(new byte[bytes])));
    }
}
