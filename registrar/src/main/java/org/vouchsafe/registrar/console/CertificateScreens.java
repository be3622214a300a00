package org.vouchsafe.registrar.console;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.console.ScreenRequest;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** Console pages for the issued certificates and the CAs that issued them. */
final class CertificateScreens {
    private static final String PEM = "application/x-pem-file";

    private CertificateScreens() {}

    static List<Screen> all() {
        return List.of(
                new Screen("certificates", "Certificates", CertificateScreens::inventory)
                        .inMenuOf(Role.ADMIN, Role.AUDITOR)
                        .offering("csv", request -> export(request, "certificates.csv", "text/csv; charset=utf-8"))
                        .offering("pem", request -> export(request, "certificates.pem", PEM)),
                new Screen(
                                "certificate",
                                "Certificate",
                                request -> new JsonBuilder().put("certificate", certificate(request)))
                        .about("number", "ca")
                        .offering("pem", request -> pemOf(certificate(request), "number"))
                        .on("revoke", CertificateScreens::revoke),
                new Screen("cas", "CAs", request -> new JsonBuilder().put("cas", cas(request)))
                        .inMenuOf(Role.ADMIN, Role.AUDITOR)
                        .offering("pem", CertificateScreens::chain));
    }

    private static JsonBuilder inventory(ScreenRequest request) {
        return request.list(filtered(request, "certificates"))
                .put(
                        "statuses",
                        options(
                                request,
                                "status",
                                Stream.of(IssuedCertificate.Status.values()).map(Values::word)))
                .put("cas", options(request, "ca", cas(request).stream().map(ca -> JsonMembers.text(ca, "id"))));
    }

    private static List<JsonBuilder> options(ScreenRequest request, String field, Stream<String> values) {
        return values.map(value -> new JsonBuilder()
                        .put("value", value)
                        .put("chosen", request.text(field).equals(Optional.of(value))))
                .toList();
    }

    private static Response export(ScreenRequest request, String route, String mediaType) {
        // Validate the filter first, because an error page cannot be shown once the download has started.
        filtered(request, "certificates").with("limit", Optional.of(1)).get();
        return request.download(filtered(request, route), mediaType, route);
    }

    private static ApiClient.Request filtered(ScreenRequest request, String route) {
        return request.passing(request.api(route), "search", "status", "kind", "ca");
    }

    private static Item.Members certificate(ScreenRequest request) {
        return request.passing(request.api("certificates", request.required("number")), "ca")
                .get();
    }

    private static Response revoke(ScreenRequest request) {
        request.api("certificates", request.required("number"), "revoke").send("POST", request.body("ca", "reason"));
        return request.done("The certificate is revoked.");
    }

    private static List<Item.Members> cas(ScreenRequest request) {
        return request.api("cas").page().items();
    }

    private static Response chain(ScreenRequest request) {
        return cas(request).stream()
                .filter(ca -> JsonMembers.text(ca, "id").equals(request.required("id")))
                .filter(ca -> JsonMembers.optional(ca, "pem").isPresent())
                .findFirst()
                .map(ca -> pemOf(ca, "id"))
                .orElseThrow(() -> new HttpError(404, "the registrar has no such CA"));
    }

    private static Response pemOf(Item.Members holder, String naming) {
        return Replies.download(
                Bytes.utf8(JsonMembers.text(holder, "pem")).toArray(), PEM, JsonMembers.text(holder, naming) + ".pem");
    }
}
