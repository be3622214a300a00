package org.vouchsafe.crypto.envelope;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** COSE_Sign1 (RFC 9052) with an embedded payload, and certificates as in RFC 9360. */
public final class Cose {
    private static final long SIGN1_TAG = 18;
    private static final long ALG = 1;
    private static final long CRIT = 2;
    private static final long X5BAG = 32;
    private static final long X5CHAIN = 33;
    private static final long X5T = 34;
    private static final Set<Item> UNDERSTOOD = Set.of(Item.of(ALG), Item.of(X5BAG), Item.of(X5CHAIN), Item.of(X5T));
    private static final long SHA_256 = -16;
    private static final Map<Long, String> HASHES = Map.of(SHA_256, "SHA-256", -43L, "SHA-384", -44L, "SHA-512");

    private Cose() {}

    /**
     * The certificate parameters to put in the headers.
     *
     * @param unprotectedBag an x5bag in the unprotected header, which a relay may change or remove
     * @param protectedBag an x5bag in the protected header, which the signature covers
     * @param thumbprint whether to sign a hash of the signer's certificate, as x5t
     */
    public record Headers(List<Cert> unprotectedBag, List<Cert> protectedBag, boolean thumbprint) {
        public static final Headers NONE = new Headers(List.of(), List.of(), false);
    }

    public static Bytes sign(Bytes payload, Credential signer, Headers headers) {
        Item.Members signedHeader = withBag(
                Item.Members.NONE.with(
                        Item.of(ALG), Item.of(signer.key().algorithm().coseId())),
                headers.protectedBag());
        if (headers.thumbprint()) {
            signedHeader = signedHeader.with(
                    Item.of(X5T),
                    Item.array(
                            Item.of(SHA_256), Item.of(signer.certificate().der().sha256())));
        }
        Bytes header = Cbor.write(signedHeader);
        Bytes signature = RawSignatures.sign(signer.key(), toBeSigned(header, payload));
        return new Sign1(header, withBag(Item.Members.NONE, headers.unprotectedBag()), payload, signature).encode();
    }

    /** Parses a message without verifying it. The COSE_Sign1 tag is optional. */
    public static Envelope open(Bytes encoded) {
        Sign1 message = Sign1.decode(encoded);
        Item.Members signedHeader = message.header().length() == 0
                ? Item.Members.NONE
                : Cbor.read(message.header()).asMembers("the protected header");
        List<Item.Members> headers = List.of(signedHeader, message.unprotected());
        refuseUnknownCritical(signedHeader, message.unprotected());
        SignatureAlgorithm algorithm = algorithm(signedHeader, message.signature());
        Predicate<Cert> named = headers.stream()
                .flatMap(header -> header.get(X5T).stream())
                .map(Cose::thumbprint)
                .reduce(each -> RawSignatures.fits(algorithm, each), Predicate::and);
        Seal seal = new Seal(
                algorithm,
                toBeSigned(message.header(), message.payload()),
                RawSignatures.toDer(algorithm, message.signature()),
                carried(headers),
                named,
                each -> isUnderSignature(each, signedHeader),
                Optional.empty());
        return new Envelope(message.payload(), Optional.empty(), List.of(seal));
    }

    /** The message without its unprotected x5bag and x5chain. The signed bytes stay as they are. */
    public static Bytes withoutUnprotectedCertificates(Bytes encoded) {
        Sign1 message = Sign1.decode(encoded);
        Map<Item, Item> kept = new LinkedHashMap<>(message.unprotected().map());
        kept.remove(Item.of(X5BAG));
        kept.remove(Item.of(X5CHAIN));
        return new Sign1(message.header(), new Item.Members(kept), message.payload(), message.signature()).encode();
    }

    private static void refuseUnknownCritical(Item.Members signedHeader, Item.Members unprotected) {
        if (unprotected.get(CRIT).isPresent()) {
            throw new MalformedException("the COSE crit parameter is not in the protected header");
        }
        Optional<List<Item>> critical = signedHeader.get(CRIT).map(crit -> crit.asArray("crit"));
        if (critical.filter(List::isEmpty).isPresent()) {
            throw new MalformedException("the COSE parameter crit is empty");
        }
        for (Item label : critical.orElse(List.of())) {
            if (!UNDERSTOOD.contains(label) || !signedHeader.map().containsKey(label)) {
                throw new MalformedException("the critical COSE header parameter "
                        + SafeText.quoted(Cbor.diagnostic(label))
                        + (UNDERSTOOD.contains(label) ? " is not in the protected header" : " is not supported"));
            }
        }
    }

    private static SignatureAlgorithm algorithm(Item.Members signedHeader, Bytes signature) {
        long id = signedHeader
                .get(ALG)
                .orElseThrow(() -> new MalformedException("the protected COSE header has no alg"))
                .asLong("alg");
        return SignatureAlgorithm.find(each -> each.coseId() == id)
                .orElseThrow(
                        () -> new MalformedException("the COSE alg " + id + " is not an accepted signature algorithm"
                                + (RawSignatures.looksLikeDer(signature)
                                        ? ", and the signature is ASN.1 DER, not r then s"
                                        : "")));
    }

    private static boolean isUnderSignature(Cert certificate, Item.Members signedHeader) {
        return carried(List.of(signedHeader)).contains(certificate)
                || signedHeader
                        .get(X5T)
                        .filter(x5t -> thumbprint(x5t).test(certificate))
                        .isPresent();
    }

    private static Predicate<Cert> thumbprint(Item x5t) {
        List<Item> pair = x5t.asArray("x5t");
        String hash = pair.size() == 2 ? HASHES.get(pair.get(0).asLong("the x5t algorithm")) : null;
        if (hash == null) {
            throw new MalformedException(
                    "x5t has to be an array of an algorithm (SHA-256, SHA-384 or SHA-512) and a hash");
        }
        Bytes expected = pair.get(1).asBytes("the x5t hash");
        return each -> each.der().digest(hash).equals(expected);
    }

    private static List<Cert> carried(List<Item.Members> headers) {
        List<Item> all = headers.stream()
                .flatMap(header -> Stream.concat(header.get(X5CHAIN).stream(), header.get(X5BAG).stream()))
                .flatMap(bag -> bag instanceof Item.Array several ? several.items().stream() : Stream.of(bag))
                .toList();
        return Seal.parseCarried(all, each -> each.asBytes("an entry of x5bag or x5chain"));
    }

    private static Item.Members withBag(Item.Members header, List<Cert> bag) {
        List<Item> items = bag.stream().map(each -> Item.of(each.der())).toList();
        return items.isEmpty()
                ? header
                : header.with(Item.of(X5BAG), items.size() == 1 ? items.get(0) : new Item.Array(items));
    }

    /** The Sig_structure of RFC 9052 section 4.4, built from the header and payload bytes exactly as transmitted. */
    private static Bytes toBeSigned(Bytes header, Bytes payload) {
        return Cbor.write(Item.array(Item.of("Signature1"), Item.of(header), Item.of(Bytes.EMPTY), Item.of(payload)));
    }

    private record Sign1(Bytes header, Item.Members unprotected, Bytes payload, Bytes signature) {
        static Sign1 decode(Bytes encoded) {
            Item item = Cbor.read(encoded);
            if (item instanceof Item.Tagged tagged && tagged.tag() == SIGN1_TAG) {
                item = tagged.content();
            }
            if (!(item instanceof Item.Array array) || array.items().size() != 4) {
                throw new MalformedException("the CBOR is not a COSE_Sign1 message");
            }
            List<Item> parts = array.items();
            return new Sign1(
                    parts.get(0).asBytes("the protected header"),
                    parts.get(1).asMembers("the unprotected header"),
                    parts.get(2).asBytes("the COSE payload"),
                    parts.get(3).asBytes("the COSE signature"));
        }

        Bytes encode() {
            return Cbor.write(new Item.Tagged(
                    SIGN1_TAG, Item.array(Item.of(header), unprotected, Item.of(payload), Item.of(signature))));
        }
    }
}
