package org.vouchsafe.agent;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.EnrollResponse;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;

/**
 * Checks that an object from a device is signed by the pledge under which it will be stored. An address can be
 * reassigned to another device. If that device rejected a voucher that was not meant for it, reporting the rejection
 * would revoke its LDevID.
 */
final class SignerChecks {
    private SignerChecks() {}

    static String serialIn(Bytes enrollRequest) {
        return EnrollRequest.read(enrollRequest)
                .signerChain()
                .get(0)
                .subject()
                .serialNumber()
                .orElseThrow(() -> new MalformedException(
                        "its IDevID has no serialNumber, so give its serial number together with its address"));
    }

    static Bytes voucherRequest(PledgeFolder files, Bytes request) {
        Artifact artifact = Artifact.read(request, Format.JWS);
        artifact.seal().verify(List.of());
        if (!artifact.data().serialNumber().equals(files.serial())) {
            throw another(SafeText.quoted(artifact.data().serialNumber()));
        }
        return request;
    }

    static Bytes enrollRequest(PledgeFolder files, Bytes request) {
        requireAmong(EnrollRequest.read(request).signerChain(), List.of(idevid(files)));
        return request;
    }

    static Bytes status(PledgeFolder files, SignedStatus kind, Bytes status) {
        Signed signed = Signed.read(status);
        kind.in(signed);
        requireAmong(
                signed.signerChain(),
                Stream.concat(
                                Stream.of(idevid(files)),
                                EnrollResponse.certificates(files.read(PledgeFolder.Part.LDEVID)).stream())
                        .toList());
        return status;
    }

    private static Cert idevid(PledgeFolder files) {
        return Artifact.read(files.read(PledgeFolder.Part.VOUCHER_REQUEST), Format.JWS)
                .seal()
                .carried()
                .get(0);
    }

    private static void requireAmong(List<Cert> signer, List<Cert> own) {
        if (!own.contains(signer.get(0))) {
            throw another(signer.get(0).toString());
        }
    }

    private static VerificationException another(String device) {
        return new VerificationException("a different device responded at that address: " + device);
    }
}
