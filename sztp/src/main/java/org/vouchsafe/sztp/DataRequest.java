package org.vouchsafe.sztp;

import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The input of {@code get-bootstrapping-data}.
 *
 * @param signedDataPreferred that the device does not trust this server yet
 * @param csrOffer what kind of certification request it could make
 * @param csr a PKCS#10 request. Other formats are refused, because our server never requests them
 */
public record DataRequest(
        boolean signedDataPreferred,
        Optional<String> hardwareModel,
        Optional<String> osName,
        Optional<String> osVersion,
        Optional<Bytes> nonce,
        Optional<CsrOffer> csrOffer,
        Optional<Bytes> csr) {
    static final String SIGNED_DATA_PREFERRED = "signed-data-preferred";

    private static final String CSR = "ietf-sztp-csr:";

    public DataRequest {
        if (nonce.filter(bytes -> bytes.length() < 16 || bytes.length() > 32).isPresent()) {
            throw new MalformedException("the nonce has to be 16 to 32 bytes long");
        } else if (csrOffer.isPresent() && csr.isPresent()) {
            throw new MalformedException("csr-support and p10-csr cannot be used together");
        }
    }

    /** The document may be empty, as it is for a request with no body. */
    public static DataRequest read(Item.Members document) {
        return document.map().isEmpty()
                ? NodeReader.read(document, Rpc.INPUT, DataRequest::read)
                : NodeReader.readRoot(document, Rpc.INPUT, DataRequest::read);
    }

    public Item.Members document() {
        return new NodeWriter()
                .put(SIGNED_DATA_PREFERRED, Optional.of(YangData.EMPTY_LEAF).filter(leaf -> signedDataPreferred))
                .put("hw-model", hardwareModel)
                .put("os-name", osName)
                .put("os-version", osVersion)
                .put("nonce", nonce)
                .put(CSR + "csr-support", csrOffer.map(CsrOffer::write))
                .put(CSR + "p10-csr", csr)
                .asRoot(Rpc.INPUT);
    }

    private static DataRequest read(NodeReader node) {
        Optional<Item> preferred = node.item(SIGNED_DATA_PREFERRED);
        if (!preferred.orElse(YangData.EMPTY_LEAF).equals(YangData.EMPTY_LEAF)) {
            throw new MalformedException(
                    SIGNED_DATA_PREFERRED + " is an empty leaf and cannot have a value. In JSON, write it as [null]");
        } else if (node.item(CSR + "cmc-csr").isPresent()
                || node.item(CSR + "cmp-csr").isPresent()) {
            throw new MalformedException("only p10-csr is supported, not cmc-csr or cmp-csr");
        }
        return new DataRequest(
                preferred.isPresent(),
                node.text("hw-model"),
                node.text("os-name"),
                node.text("os-version"),
                node.binary("nonce"),
                node.container(CSR + "csr-support", CsrOffer::read),
                node.binary(CSR + "p10-csr"));
    }
}
