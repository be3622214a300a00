package org.vouchsafe.registrar.coaps;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.eclipse.californium.core.coap.CoAP.Code;
import org.eclipse.californium.core.coap.CoAP.ResponseCode;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.vouchsafe.coap.ContentFormats;
import org.vouchsafe.coap.Dtls;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.est.EstLabels;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.StatusReport;

/**
 * The CoAP resources for pledges (cBRSKI section 6.5, RFC 9148). A pledge is identified only by its DTLS certificate.
 */
final class CoapsResources {
    private final OnboardingServices services;
    private final int defaultFormat;

    CoapsResources(OnboardingServices services, int defaultFormat) {
        this.services = services;
        this.defaultFormat = defaultFormat;
    }

    private enum Resource {
        RV("brski/rv", 402, Code.POST, "rt=brski.rv;ct=836"),
        VS("brski/vs", 403, Code.POST, "rt=brski.vs;ct=\"50 60\""),
        ES("brski/es", 401, Code.POST, "rt=brski.es;ct=\"50 60\""),
        CRTS("est/crts", 301, Code.GET, "rt=ace.est.crts;ct=\"62 281 287\""),
        SEN("est/sen", 302, Code.POST, "rt=ace.est.sen;ct=\"281 287\""),
        SREN("est/sren", 303, Code.POST, "rt=ace.est.sren;ct=\"281 287\""),
        ATT("est/att", -1, Code.GET, "rt=ace.est.att;ct=285"),
        CORE("core", 0, Code.GET, "");

        private final String path;
        private final int abbreviation;
        private final Code method;
        private final String attributes;

        Resource(String path, int abbreviation, Code method, String attributes) {
            this.path = ".well-known/" + path;
            this.abbreviation = abbreviation;
            this.method = method;
            this.attributes = attributes;
        }
    }

    CompletableFuture<Response> answer(Request request) {
        OptionSet options = request.getOptions();
        Resource resource = resourceOf(options);
        if (request.getCode() != resource.method) {
            throw new HttpError(405, "this resource supports only " + resource.method);
        }
        List<Cert> peer = Dtls.senderOf(request);
        Bytes body = Bytes.of(request.getPayload());
        return switch (resource) {
            case RV -> voucher(services.manufacturers().identify(peer), options, body);
            case VS ->
                services.telemetry()
                        .voucherStatus(services.manufacturers().identify(peer), report(options, body))
                        .thenApply(record -> new Response(ResponseCode.CHANGED));
            case ES -> {
                services.enrollment().status(peer, report(options, body));
                yield CompletableFuture.completedFuture(new Response(ResponseCode.CHANGED));
            }
            case SEN ->
                enroll(options, () -> services.enrollment().enroll(peer, () -> CertificateRequest.pkcs10(body)));
            case SREN ->
                enroll(options, () -> services.enrollment().reenroll(peer, () -> CertificateRequest.pkcs10(body)));
            case CRTS -> CompletableFuture.completedFuture(caCertificates(options));
            case ATT -> fixed(options, ContentFormats.CSR_ATTRIBUTES, services.csrAttributes(peer));
            case CORE -> fixed(options, ContentFormats.LINKS, Bytes.utf8(links(options.getUriQuery())));
        };
    }

    private static Resource resourceOf(OptionSet options) {
        List<Long> abbreviations = options.getOthers(Dtls.PATH_ABBREVIATION).stream()
                .map(option -> option.getLongValue())
                .toList();
        if (abbreviations.isEmpty()) {
            return Stream.of(Resource.values())
                    .filter(each -> List.of(each.path.split("/", -1)).equals(withoutLabel(options.getUriPath())))
                    .findFirst()
                    .orElseThrow(() -> new HttpError(404, "nothing is served at this path"));
        }
        return Stream.of(Resource.values())
                .filter(each ->
                        abbreviations.equals(List.of((long) each.abbreviation)) && options.getURIPathCount() == 0)
                .findFirst()
                .orElseThrow(
                        () -> new HttpError(402, "the Uri-Path-Abbrev value is unknown, or is combined with Uri-Path"));
    }

    private static List<String> withoutLabel(List<String> path) {
        return path.size() == 4 && path.get(1).equals("est") && EstLabels.isLabel(path.get(2))
                ? List.of(path.get(0), path.get(1), path.get(3))
                : path;
    }

    private CompletableFuture<Response> voucher(Identity pledge, OptionSet options, Bytes body) {
        if (!ContentFormats.VOUCHERS.contains(options.getContentFormat())) {
            throw new HttpError(415, "the request has to be signed, in content-format 836");
        }
        int format = accepted(options, options.getContentFormat(), ContentFormats.VOUCHERS);
        return services.relay()
                .request(pledge, body, Format.COSE, List.of(Format.COSE))
                .thenApply(voucher -> reply(ResponseCode.CHANGED, format, voucher.forPledge(), options));
    }

    /** The formats are checked first, so that no certificate is issued that could not be delivered. */
    private CompletableFuture<Response> enroll(OptionSet options, Supplier<CompletableFuture<Cert>> issuing) {
        if (options.getContentFormat() != ContentFormats.PKCS10) {
            throw new HttpError(415, "the request has to be PKCS#10, in content-format 286");
        }
        int format = accepted(options, defaultFormat, Set.of(ContentFormats.CERTS_ONLY, ContentFormats.CERTIFICATE));
        return issuing.get()
                .thenApply(issued -> reply(ResponseCode.CHANGED, format, encode(List.of(issued), format), options));
    }

    private Response caCertificates(OptionSet options) {
        int format = accepted(
                options,
                ContentFormats.CERTS_ONLY,
                Set.of(ContentFormats.CERTS_ONLY, ContentFormats.CERTIFICATE, ContentFormats.MULTIPART));
        Bytes content = encode(services.trust().certificates(), format);
        byte[] tag = content.sha256().slice(0, 8).toArray();
        Response response = options.containsETag(tag)
                ? new Response(ResponseCode.VALID)
                : reply(ResponseCode.CONTENT, format, content, options);
        response.getOptions().addETag(tag);
        return response;
    }

    /**
     * A format that holds only one certificate gets the first in the list. For CA certificates, that is the CA that
     * issues LDevIDs (cBRSKI section 6.7.5).
     */
    private static Bytes encode(List<Cert> certificates, int format) {
        return switch (format) {
            case ContentFormats.CERTIFICATE -> certificates.get(0).der();
            case ContentFormats.MULTIPART ->
                Cbor.write(new Item.Array(certificates.stream()
                        .flatMap(each -> Stream.of(Item.of(ContentFormats.CERTIFICATE), Item.of(each.der())))
                        .toList()));
            default -> Cms.certificatesOnly(certificates);
        };
    }

    private static StatusReport report(OptionSet options, Bytes body) {
        return StatusReport.decode(
                body,
                switch (options.getContentFormat()) {
                    case ContentFormats.CBOR -> Encoding.CBOR;
                    case ContentFormats.JSON -> Encoding.JSON;
                    default -> throw new HttpError(415, "the report has to be in content-format 60 or 50");
                });
    }

    /** RFC 6690, with its filter on the resource type. */
    private static String links(List<String> filters) {
        return Stream.of(Resource.values())
                .filter(each -> each != Resource.CORE)
                .filter(each -> filters.stream()
                        .allMatch(filter -> each.attributes.startsWith(
                                filter.endsWith("*") ? filter.substring(0, filter.length() - 1) : filter + ";")))
                .map(each -> "</" + each.path + ">;" + each.attributes)
                .collect(joining(","));
    }

    private static CompletableFuture<Response> fixed(OptionSet options, int format, Bytes content) {
        return CompletableFuture.completedFuture(
                reply(ResponseCode.CONTENT, accepted(options, format, Set.of(format)), content, options));
    }

    private static int accepted(OptionSet options, int fallback, Set<Integer> offered) {
        if (options.hasAccept() && !offered.contains(options.getAccept())) {
            throw new HttpError(406, "Accept has to be one of " + new TreeSet<>(offered));
        }
        return options.hasAccept() ? options.getAccept() : fallback;
    }

    private static Response reply(ResponseCode code, int format, Bytes content, OptionSet asked) {
        Response response = new Response(code);
        response.setPayload(content.toArray()).getOptions().setContentFormat(format);
        if (asked.hasSize2()) {
            response.getOptions().setSize2(content.length());
        }
        return response;
    }
}
