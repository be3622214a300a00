package org.vouchsafe.masa.brski;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.SignedData;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.voucher.Format;

/** Credentials and requests that no honest party makes. */
final class Forgeries {
    private Forgeries() {}

    /** The same certificates, with a key that is not theirs. */
    static Credential withAnotherKey(Credential genuine) {
        return new Credential(SigningKey.generate(KeyType.P256), genuine.chain());
    }

    /** The same key and certificate, followed by these in place of its issuers. */
    static Credential carrying(Credential genuine, Cert... others) {
        return new Credential(
                genuine.key(),
                Stream.concat(Stream.of(genuine.certificate()), Stream.of(others))
                        .toList());
    }

    /** A signed request whose unsigned certificates have been replaced on the way. JWS has none. */
    static Bytes relayed(Bytes request, Format format, List<Cert> bag) throws IOException {
        if (format == Format.COSE) {
            Item.Tagged message = (Item.Tagged) Cbor.read(request);
            List<Item> parts = new ArrayList<>(message.content().asArray("COSE_Sign1"));
            Item x5bag =
                    new Item.Array(bag.stream().map(each -> Item.of(each.der())).toList());
            parts.set(1, bag.isEmpty() ? Item.Members.NONE : Item.Members.NONE.with(Item.of(32), x5bag));
            return Cbor.write(new Item.Tagged(message.tag(), new Item.Array(parts)));
        }
        ContentInfo outer = ContentInfo.getInstance(request.toArray());
        SignedData old = SignedData.getInstance(outer.getContent());
        DERSet set = new DERSet(bag.stream().map(Cert::structure).toArray(ASN1Encodable[]::new));
        SignedData changed =
                new SignedData(old.getDigestAlgorithms(), old.getEncapContentInfo(), set, null, old.getSignerInfos());
        return Bytes.of(new ContentInfo(outer.getContentType(), changed).getEncoded());
    }
}
