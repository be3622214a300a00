package org.vouchsafe.registrar.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.math.BigInteger;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.ca.Trust;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.registrar.pledges.Rulings;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Page;

/** Admin endpoints for the issued certificates and the CAs that issued them. */
@Path("/api/v1")
public final class CertificateRoutes {
    private static final List<String> COLUMNS = List.of(
            "number",
            "kind",
            "holder",
            "subject",
            "status",
            "issued-at",
            "not-after",
            "revoked-at",
            "reason",
            "ca",
            "key-sha256");

    private final IssuedCertificates certificates;
    private final Rulings rulings;
    private final Issuer issuer;
    private final Trust trust;
    private final InstantSource clock;

    public CertificateRoutes(
            IssuedCertificates certificates, Rulings rulings, Issuer issuer, Trust trust, InstantSource clock) {
        this.certificates = certificates;
        this.rulings = rulings;
        this.issuer = issuer;
        this.trust = trust;
        this.clock = clock;
    }

    @GET
    @Path("certificates")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .query(query -> certificates.list(filter(query), Page.Request.of(query)))
                .map(this::view));
    }

    @GET
    @Path("certificates.csv")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response csv(@Context ContainerRequestContext context) {
        IssuedCertificates.Filter filter = new ApiCall(context).query(CertificateRoutes::filter);
        return ApiCall.csv(
                "certificates.csv",
                COLUMNS,
                page -> certificates.list(filter, page).map(this::view));
    }

    @GET
    @Path("certificates.pem")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response pem(@Context ContainerRequestContext context) {
        IssuedCertificates.Filter filter = new ApiCall(context).query(CertificateRoutes::filter);
        Iterator<IssuedCertificate> all =
                Page.all(page -> certificates.list(filter, page)).iterator();
        StreamingOutput body = out -> {
            while (all.hasNext()) {
                out.write(all.next().certificate().pem().getBytes(UTF_8));
            }
        };
        return Replies.download(body, "application/x-pem-file", "certificates.pem");
    }

    @GET
    @Path("certificates/{number}")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response get(@Context ContainerRequestContext context, @PathParam("number") String number) {
        IssuedCertificate found = find(number, new ApiCall(context).query(query -> query.parsed("ca", CaId::new)));
        return ApiCall.reply(view(found).put("pem", found.certificate().pem()));
    }

    @POST
    @Path("certificates/{number}/revoke")
    @Allow(Role.ADMIN)
    public Response revoke(@Context ContainerRequestContext context, @PathParam("number") String number) {
        record Parameters(Optional<CaId> ca, RevocationReason reason) {}
        ApiCall call = new ApiCall(context);
        Parameters parameters = call.body(body ->
                new Parameters(body.parsed("ca", CaId::new), body.choice("reason", RevocationReason.UNSPECIFIED)));
        return ApiCall.reply(view(rulings.revoke(call.caller(), find(number, parameters.ca()), parameters.reason())));
    }

    /** Lists the issuing CA first. CAs that are no longer configured but still have certificates in use come last. */
    @GET
    @Path("cas")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response cas() {
        Map<CaId, IssuedCertificates.Use> use = new HashMap<>(certificates.useOfCas());
        List<JsonBuilder> views = new ArrayList<>();
        for (Cert ca : issuer.issuingCas()) {
            List<Cert> chain = trust.chainOf(ca);
            views.add(view(
                    CaId.of(ca),
                    views.isEmpty() ? "issuing" : "former",
                    requireNonNullElse(use.remove(CaId.of(ca)), IssuedCertificates.Use.NONE),
                    chain));
        }
        use.forEach((id, count) -> views.add(view(id, "absent", count, List.of())));
        return ApiCall.reply(new Page<>(views, Optional.empty()));
    }

    /** Also accepts the serial number as OpenSSL and Windows display it, with colons or spaces. */
    private IssuedCertificate find(String number, Optional<CaId> ca) {
        String digits = number.replaceAll("^0[xX]|[:\\s]", "");
        if (!digits.matches("\\p{XDigit}{1,130}")) {
            throw new MalformedException(
                    SafeText.quoted(number) + " is not a certificate's serial number in hexadecimal");
        }
        List<IssuedCertificate> found = certificates.numbered(new BigInteger(digits, 16)).stream()
                .filter(each -> ca.map(each.ca()::equals).orElse(true))
                .toList();
        if (found.size() > 1) {
            throw OperationDeclinedException.conflict(
                    "several CAs have issued a certificate with this serial number. Specify the CA's id with ca");
        }
        return found.stream().findFirst().orElseThrow(() -> OperationDeclinedException.notFound("certificate", number));
    }

    private static IssuedCertificates.Filter filter(Fields query) {
        return new IssuedCertificates.Filter(
                query.text("search"),
                query.parsed("status", text -> Values.choice(text, IssuedCertificate.Status.class)),
                query.parsed("ca", CaId::new),
                query.parsed("kind", text -> Values.choice(text, IssuedCertificate.Kind.class)));
    }

    private JsonBuilder view(IssuedCertificate issued) {
        Cert certificate = issued.certificate();
        return new JsonBuilder()
                .put("number", issued.number())
                .put("kind", issued.kind())
                .put("holder", issued.holder().serial())
                .put("issuer", Optional.of(issued.holder().issuer().hex()).filter(id -> !id.isEmpty()))
                .put("subject", certificate.subject().toString())
                .put("status", issued.statusAt(clock.instant()))
                .put("issued-at", issued.issuedAt())
                .put("not-after", certificate.notAfter())
                .put("revoked-at", issued.revoked().map(IssuedCertificate.Revoked::time))
                .put("reason", issued.revoked().map(IssuedCertificate.Revoked::reason))
                .put("ca", issued.ca().text())
                .put("key-sha256", certificate.key().fingerprint().hex());
    }

    private static JsonBuilder view(CaId id, String role, IssuedCertificates.Use use, List<Cert> chain) {
        Optional<Cert> ca = chain.stream().findFirst();
        return new JsonBuilder()
                .put("id", id.text())
                .put("role", role)
                .put("subject", ca.map(each -> each.subject().toString()))
                .put("not-after", ca.map(Cert::notAfter))
                .put("devices", use.devices())
                .put("agents", use.agents())
                .put("pem", chain.stream().map(Cert::pem).reduce(String::concat));
    }
}
