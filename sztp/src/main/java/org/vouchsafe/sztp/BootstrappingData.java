package org.vouchsafe.sztp;

import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;

/**
 * The data that a server or a USB stick has for a device. Signed conveyed information comes with an owner certificate
 * and an ownership voucher.
 *
 * @param verbose whether the server wants a report of every step
 */
public record BootstrappingData(
        Bytes conveyedInformation,
        Optional<Bytes> ownerCertificate,
        Optional<Bytes> ownershipVoucher,
        boolean verbose) {
    /** The maximum size of a response or a file that a device reads. */
    public static final int MAX_BYTES = 8 << 20;

    private enum ReportingLevel {
        MINIMAL,
        VERBOSE
    }

    public static BootstrappingData read(Item.Members document) {
        return NodeReader.readRoot(
                document,
                Rpc.OUTPUT,
                node -> new BootstrappingData(
                        node.requiredBinary("conveyed-information"),
                        node.binary("owner-certificate"),
                        node.binary("ownership-voucher"),
                        node.choice("reporting-level", ReportingLevel.class)
                                .equals(Optional.of(ReportingLevel.VERBOSE))));
    }

    public Item.Members document() {
        return new NodeWriter()
                .put("reporting-level", Optional.of(ReportingLevel.VERBOSE).filter(level -> verbose))
                .put("conveyed-information", conveyedInformation)
                .put("owner-certificate", ownerCertificate)
                .put("ownership-voucher", ownershipVoucher)
                .asRoot(Rpc.OUTPUT);
    }
}
