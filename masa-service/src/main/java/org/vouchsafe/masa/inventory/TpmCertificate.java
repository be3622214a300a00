package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.CertificatePolicies;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The certificates that a device with a TPM has beside its IDevID, recognized by the TCG's key purpose and policy OIDs.
 */
final class TpmCertificate {
    private static final String EK_CERTIFICATE = "2.23.133.8.1";
    private static final String AIK_CERTIFICATE = "2.23.133.8.3";
    private static final String VERIFIED_TPM_RESTRICTED = "2.23.133.11.1.3";

    private TpmCertificate() {}

    /** A certificate of the endorsement key, which identifies the TPM and not the device. */
    static boolean isForEndorsement(Cert certificate) {
        return certificate.purposes().contains(EK_CERTIFICATE);
    }

    /** Of an attestation key, such as the IAK, which has the IDevID's subject. */
    static boolean isForAttestation(Cert certificate) {
        return Stream.concat(certificate.purposes().stream(), policies(certificate).stream())
                .anyMatch(oid -> oid.equals(AIK_CERTIFICATE) || oid.equals(VERIFIED_TPM_RESTRICTED));
    }

    private static List<String> policies(Cert certificate) {
        Extension policies = Extensions.getExtension(
                certificate.structure().getTBSCertificate().getExtensions(), Extension.certificatePolicies);
        if (policies == null) {
            return List.of();
        }
        try {
            return Der.read(
                    Bytes.of(policies.getExtnValue().getOctets()),
                    "certificate policies",
                    value -> Stream.of(CertificatePolicies.getInstance(value).getPolicyInformation())
                            .map(policy -> policy.getPolicyIdentifier().getId())
                            .toList());
        } catch (MalformedException unreadable) {
            return List.of();
        }
    }
}
