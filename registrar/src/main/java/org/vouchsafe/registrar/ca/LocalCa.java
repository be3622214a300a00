package org.vouchsafe.registrar.ca;

import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.UnavailableException;

/** Signs with a CA key that the registrar holds. */
public final class LocalCa implements Issuer {
    private final Supplier<CaSet> cas;
    private final Supplier<Optional<Credential>> own;
    private final StatusPoints points;
    private final InstantSource clock;

    /** {@code own} supplies the registrar's credential. */
    public LocalCa(Supplier<CaSet> cas, Supplier<Optional<Credential>> own, StatusPoints points, InstantSource clock) {
        this.cas = cas;
        this.own = own;
        this.points = points;
        this.clock = clock;
    }

    @Override
    public List<Cert> chain() {
        return cas.get().current().chain();
    }

    @Override
    public List<Cert> issuingCas() {
        return cas.get().all().stream().map(Credential::certificate).toList();
    }

    @Override
    public List<Cert> caCertificates() {
        return cas.get().certificates(clock.instant());
    }

    @Override
    public CompletableFuture<Result> issue(CertificateTemplate template, CertificateRequest request) {
        Instant now = clock.instant();
        // A MASA requires an agent to be under the same CA as its registrar, and an SZTP owner certificate has to chain
        // to the CA that vouchers pin. So only devices always get the current CA.
        Credential issuer =
                template.isForDevice() ? cas.get().current() : cas.get().trustedByAll(own.get(), now);
        Cert ca = issuer.certificate();
        if (!ca.isValidAt(now)) {
            throw new UnavailableException("the domain CA's certificate has expired or is not yet valid");
        }
        CertBuilder builder = new CertBuilder(template.subject(), now)
                .until(Collections.min(List.of(now.plus(template.lifetime()), ca.notAfter())));
        template.extensions().forEach(builder::with);
        Optional<URI> crlPoint = points.crlPoint(ca);
        crlPoint.ifPresent(builder::crl);
        points.ocspUrl().map(CertExtension::ocsp).ifPresent(builder::with);
        return CompletableFuture.completedFuture(
                new Result(builder.certify(request.key(), issuer), CaId.of(ca), crlPoint));
    }
}
