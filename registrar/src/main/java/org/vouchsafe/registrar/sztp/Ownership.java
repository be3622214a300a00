package org.vouchsafe.registrar.sztp;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.sztp.BootstrappingData;
import org.vouchsafe.sztp.CertificateBag;
import org.vouchsafe.sztp.ConveyedArtifact;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Leaf;

/**
 * A voucher, and the owner certificate that it authorizes to sign data for a device.
 *
 * @param path from the owner certificate up to the voucher's pin
 * @param crls the CRLs of the CAs on that path, if the voucher requires revocation checks
 */
record Ownership(Artifact voucher, Credential owner, List<Cert> path, List<Bytes> crls) {
    BootstrappingData sign(ConveyedInformation information, ConveyedArtifact.ContentType type, boolean verbose) {
        return new BootstrappingData(
                ConveyedArtifact.signed(information, type, new Credential(owner.key(), path)),
                Optional.of(new CertificateBag(path, crls).encoded()),
                Optional.of(voucher.encoded()),
                verbose);
    }

    /** When a device with a clock stops accepting data signed with this credential. */
    Instant end() {
        return Stream.of(
                        voucher.data().get(Leaf.EXPIRES_ON).map(DateTime::instant).stream(),
                        path.stream().map(Cert::notAfter),
                        crls.stream().flatMap(crl -> Crl.read(crl).nextUpdate().stream()))
                .flatMap(Function.identity())
                .min(Comparator.naturalOrder())
                .orElseThrow();
    }
}
