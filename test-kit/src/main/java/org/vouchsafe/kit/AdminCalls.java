package org.vouchsafe.kit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.keys.NewRoot;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.sheets.Csv;

/**
 * Does what the manufacturer's staff and the customer would do, through the admin APIs of a {@link Testbed}'s servers.
 */
record AdminCalls(Path masaFolder, Path registrarFolder) {
    /** A reused directory already has the root CA from its first run, and that root is returned. */
    Cert giveOwnRoot(Masa masa, KeyType type, Instant now) {
        Cert present = masa.voucherAnchors().get(0);
        if (present.key().type().equals(Optional.of(type))) {
            return present;
        }
        try {
            return NewRoot.putInForce(masa.api(), masaFolder, Product.DEFAULT, type, false, now)
                    .certificate();
        } catch (HttpError refused) {
            throw new IllegalStateException(
                    "the vouchers of " + masaFolder.getParent() + " are under a root with a " + present.key()
                            + ". Use another directory for " + type,
                    refused);
        }
    }

    /** Adds the owner, unless it exists, with the cloud registrar's settings for it. */
    void sell(Cert idevid, String owner, Cert anchor, JsonBuilder cloud) {
        ApiClient sales = api(masaFolder);
        sales.at("owners").send("POST", cloud.put("name", owner).put("anchors", anchor.pem()));
        sales.at("imports")
                .with("owner", Optional.of(owner))
                .send("POST", new ByteArrayInputStream(idevid.pem().getBytes(UTF_8)));
    }

    /** Tells the registrar that the device gets its voucher from a cloud registrar. */
    void expectFromCloud(String serial) {
        String sheet = Csv.row(List.of("serial-number")) + Csv.row(List.of(serial));
        api(registrarFolder)
                .at("imports")
                .with("cloud", Optional.of(true))
                .send("POST", new ByteArrayInputStream(sheet.getBytes(UTF_8)));
    }

    void orderAndLoadVoucher(String serial, String owner) {
        Item.Members ordered = api(masaFolder)
                .at("orders")
                .send("POST", new JsonBuilder().put("owner", owner).put("devices", List.of(serial)));
        String voucher =
                JsonMembers.text(JsonMembers.objects(ordered, "results").get(0), "voucher");
        api(registrarFolder).at("vouchers").send("POST", new JsonBuilder().put("vouchers", List.of(voucher)));
    }

    void stage(String serial, Bytes configuration) {
        try {
            api(registrarFolder)
                    .at("staged")
                    .send(
                            "POST",
                            new JsonBuilder().put("devices", List.of(serial)).put("configuration", configuration));
        } catch (HttpError refused) {
            throw new MalformedException(refused.reason(), refused);
        }
    }

    Credential addAgent(String name) {
        SigningKey key = SigningKey.generate(KeyType.P256);
        Item.Members issued = api(registrarFolder)
                .at("agents")
                .send("POST", new JsonBuilder().put("name", name).put("csr", Csr.create(Name.of(name), key)));
        return new Credential(key, KeyFiles.certificates(Bytes.utf8(JsonMembers.text(issued, "chain"))));
    }

    private static ApiClient api(Path serverFolder) {
        return RunFile.client(serverFolder).orElseThrow(() -> new IllegalStateException("the server is not running"));
    }
}
