package org.vouchsafe.masa.keys;

import java.nio.file.Path;
import java.time.Instant;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * A root that has just been created for a product, and that a running MASA now signs under.
 *
 * @param product as the admin API shows it
 */
public record NewRoot(Cert certificate, ProductKeyFiles files, Item.Members product) {
    /** Keys that the MASA refuses are removed. After any other failure they may be in use, so they are kept. */
    public static NewRoot putInForce(
            ApiClient api, Path masaFolder, String product, KeyType type, boolean force, Instant now) {
        Cert root = ProductKeyFiles.create(masaFolder, product, type, now);
        Bytes fingerprint = root.key().fingerprint();
        ProductKeyFiles files = ProductKeyFiles.of(masaFolder, product, fingerprint);
        JsonBuilder body =
                new JsonBuilder().put("key-sha256", fingerprint.hex()).put("force", force);
        try {
            return new NewRoot(root, files, api.at("products", product, "root").send("POST", body));
        } catch (HttpError e) {
            if (e.status() < 500) {
                Folders.delete(files.folder());
            }
            throw e;
        }
    }
}
