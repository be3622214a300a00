package org.vouchsafe.voucher.prm;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** The payload in which a registrar sends the domain's CA certificates (BRSKI-PRM section 7.5.2). */
public final class WrappedCas {
    private static final String BAG = "x5bag";

    private WrappedCas() {}

    public static Item.Members payload(List<Cert> cas) {
        List<Item> bag = cas.stream().map(ca -> Item.of(ca.der())).toList();
        return Item.Members.NONE.with(BAG, bag.size() == 1 ? bag.get(0) : new Item.Array(bag));
    }

    public static List<Cert> in(Signed signed) {
        Item bag = signed.payload().require(BAG);
        List<Item> entries = bag instanceof Item.Array several ? several.items() : List.of(bag);
        if (entries.isEmpty() || entries.size() > PathBuilder.MAX_CARRIED) {
            throw new MalformedException("x5bag must contain 1 to " + PathBuilder.MAX_CARRIED + " certificates");
        }
        return entries.stream()
                .map(each -> Cert.parse(Bytes.fromBase64(each.asText(BAG))))
                .toList();
    }
}
