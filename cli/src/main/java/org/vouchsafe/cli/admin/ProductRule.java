package org.vouchsafe.cli.admin;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.SerialNumberRule;

/** Asks a MASA where it looks for the serial number in the IDevIDs of a CA. */
final class ProductRule {
    private ProductRule() {}

    /** Returns the default rule if no product trusts the CA. The MASA then refuses the devices with a clearer error. */
    static SerialNumberRule of(Credential ca, ApiClient api) {
        Map<Cert, Item.Members> products = new HashMap<>();
        for (Item.Members product : api.at("products").all().toList()) {
            for (Item.Members trusted : JsonMembers.objects(product, "idevid-cas")) {
                KeyFiles.certificates(Bytes.utf8(JsonMembers.text(trusted, "pem")))
                        .forEach(each -> products.put(each, product));
            }
        }
        Cert anchor;
        try {
            anchor = PathBuilder.ignoringTime(products.keySet())
                    .toAnchor(ca.certificate(), ca.chain())
                    .top();
        } catch (VerificationException untrusted) {
            return SerialNumberRule.DEFAULT;
        }
        JsonBuilder settings = new JsonBuilder();
        for (Item.Members setting : JsonMembers.objects(requireNonNull(products.get(anchor)), "settings")) {
            String key = JsonMembers.text(setting, "key").replaceFirst(".*\\.", "");
            String value = JsonMembers.text(setting, "value");
            if (key.startsWith("serial-") && !value.isEmpty()) {
                settings.put(key, value);
            }
        }
        return SerialNumberRule.read(Fields.of(settings.item()));
    }
}
