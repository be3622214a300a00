package org.vouchsafe.server.revocation;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;

/**
 * What the revocation sources report about one certificate. A "revoked" answer always overrides a "good" one, in
 * whatever order they arrive.
 */
final class Evidence {
    private final Cert certificate;
    private boolean revoked;
    private int goodAnswers;
    private Optional<String> doubt = Optional.empty();
    private Optional<String> failure = Optional.empty();

    Evidence(Cert certificate) {
        this.certificate = certificate;
    }

    Cert certificate() {
        return certificate;
    }

    /**
     * Applies a CRL that the certificate's CA signed. A listed certificate is revoked regardless of the CRL's age and
     * scope.
     */
    void add(Crl crl, Instant now) {
        if (crl.lists(certificate)) {
            addRevoked();
        } else if (crl.covers(certificate) && now.isBefore(Answer.endOf(crl))) {
            addGood();
        } else if (crl.covers(certificate)) {
            addFailure("its CRL is out of date");
        }
    }

    void addRevoked() {
        revoked = true;
    }

    void addGood() {
        goodAnswers++;
    }

    /**
     * Records a sign of revocation that cannot be verified. Neither a good answer nor {@code on-failure} overrides it.
     */
    void addDoubt(String why) {
        doubt = Optional.of(why);
    }

    /** A source should have answered, and has not. The last cause is the one that is reported. */
    void addFailure(String why) {
        failure = Optional.of(why);
    }

    boolean isRevoked() {
        return revoked;
    }

    int goodAnswers() {
        return goodAnswers;
    }

    void requireGood(Revocation.OnFailure onFailure) {
        if (revoked) {
            throw new VerificationException("the certificate " + certificate + " has been revoked");
        } else if (doubt.isPresent()) {
            throw unknown(doubt.get());
        } else if (failure.isPresent() && goodAnswers == 0 && onFailure == Revocation.OnFailure.REFUSE) {
            throw unknown(failure.get());
        }
    }

    private UnavailableException unknown(String why) {
        return new UnavailableException("cannot determine whether " + certificate + " has been revoked: " + why);
    }
}
