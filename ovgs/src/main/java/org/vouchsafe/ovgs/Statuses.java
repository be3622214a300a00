package org.vouchsafe.ovgs;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.issuance.VoucherRefusedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.http.ErrorReplies;
import org.vouchsafe.server.http.HttpError;

/**
 * Turns a failure into a status that is safe to send to a client. The text of unexpected exceptions goes only to the
 * log.
 */
final class Statuses {
    private static final int LONGEST_DESCRIPTION = 600;

    private Statuses() {}

    static Status of(RuntimeException failure) {
        if (failure instanceof StatusRuntimeException ours) {
            return ours.getStatus();
        } else if (failure instanceof VoucherRefusedException refusal) {
            return described(Status.FAILED_PRECONDITION, refusal.reason());
        }
        HttpError error = ErrorReplies.classify(failure);
        if (failure instanceof OperationDeclinedException declined) {
            return described(
                    switch (declined.kind()) {
                        case FORBIDDEN -> Status.PERMISSION_DENIED;
                        case NOT_FOUND -> Status.NOT_FOUND;
                        case CONFLICT -> Status.FAILED_PRECONDITION;
                        case EXISTS -> Status.ALREADY_EXISTS;
                        case OVER_LIMIT -> Status.RESOURCE_EXHAUSTED;
                    },
                    error.reason());
        }
        return described(
                switch (error.status()) {
                    case 400 -> Status.INVALID_ARGUMENT;
                    case 503 -> Status.UNAVAILABLE;
                    default -> Status.INTERNAL;
                },
                error.reason());
    }

    /** The description is percent-encoded into a trailer, and clients limit trailers to 8 KiB. */
    private static Status described(Status status, String reason) {
        return status.withDescription(SafeText.of(reason.substring(0, Math.min(reason.length(), LONGEST_DESCRIPTION))));
    }
}
