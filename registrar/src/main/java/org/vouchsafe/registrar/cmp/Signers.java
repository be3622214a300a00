package org.vouchsafe.registrar.cmp;

import java.util.Optional;
import org.vouchsafe.cmp.CmpException;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.PledgeRecord;

/** Identifies the device that signed a message, and maps the registrar's refusals to CMP statuses. */
final class Signers {
    private final OnboardingServices services;
    private final IssuedCertificates certificates;

    Signers(OnboardingServices services, IssuedCertificates certificates) {
        this.services = services;
        this.certificates = certificates;
    }

    /** A device, and the LDevID that it signed with. The LDevID is empty if the device signed with its IDevID. */
    record Known(PledgeRecord.Key device, Optional<IssuedCertificate> ldevid) {}

    /**
     * Identifies the signer of a transaction's first message. Throws a {@link CmpException} if the signer is not
     * trusted.
     */
    Known identify(Received first) {
        if (first.message().header().recipientNonce().length() > 0) {
            throw new CmpException(
                    Failure.BAD_RECIPIENT_NONCE, "the first message of a transaction must not have a recipNonce");
        }
        Optional<IssuedCertificate> ldevid = services.enrollment().validLdevid(first.peer());
        if (ldevid.isPresent()) {
            return new Known(ldevid.get().holder(), ldevid);
        }
        Optional<IssuedCertificate> ours = certificates.find(first.signer());
        if (ours.isPresent()) {
            throw ours.get().revoked().isPresent()
                    ? new CmpException(Failure.CERT_REVOKED, "the signer's certificate has been revoked")
                    : new CmpException(Failure.SIGNER_NOT_TRUSTED, "the signer's certificate is not a valid LDevID");
        }
        try {
            return new Known(PledgeRecord.Key.of(services.manufacturers().identify(first.peer())), Optional.empty());
        } catch (PledgeRejectedException untrusted) {
            throw new CmpException(Failure.SIGNER_NOT_TRUSTED, untrusted.reason());
        }
    }

    /** Maps a refusal to a CMP status. The status is "waiting" where EST would return 202. */
    static Status statusOf(PledgeRejectedException rejection) {
        return switch (rejection.kind()) {
            case PENDING -> Status.waiting(rejection.reason());
            case MALFORMED -> Status.rejection(Failure.BAD_CERT_TEMPLATE, rejection.reason());
            case UNSUPPORTED -> Status.rejection(Failure.BAD_REQUEST, rejection.reason());
            case UNAUTHENTICATED, FORBIDDEN, UNKNOWN, NOT_ACCEPTABLE ->
                Status.rejection(Failure.NOT_AUTHORIZED, rejection.reason());
            case BUSY, MASA_SILENT -> Status.rejection(Failure.SYSTEM_UNAVAIL, rejection.reason());
            case MASA_FAILED, CA_FAILED -> Status.rejection(Failure.SYSTEM_FAILURE, rejection.reason());
        };
    }
}
