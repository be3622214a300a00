package org.vouchsafe.voucher.message;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.voucher.Format;

/** The result of content negotiation for a voucher: the format of the response, and the media type to label it with. */
public record Negotiation(Format format, String mediaType) {
    private static final Pattern QUALITY =
            Pattern.compile(";\\s*q\\s*=\\s*(\\d(?:\\.\\d{0,3})?)", Pattern.CASE_INSENSITIVE);
    /** The more specific first. */
    private static final List<String> WILDCARDS = List.of("application/*", "*/*");
    /** One registrar implementation asks for this type, but also accepts a plain voucher. */
    private static final String MULTIPART = "multipart/mixed";

    /**
     * The voucher formats that an Accept header (RFC 9110 section 12.5.1) allows, best first. The list is empty if the
     * header allows none. When qualities are equal, the format of the request comes first.
     *
     * @param accept the header, or "" if there is none
     */
    public static List<Negotiation> acceptable(String accept, String contentType) {
        Optional<Negotiation> own = named(bare(contentType));
        Map<Negotiation, Double> qualities = new LinkedHashMap<>();
        Map<String, Double> byRange = new HashMap<>();
        for (String range : accept.split(",", -1)) {
            Matcher weight = QUALITY.matcher(range);
            double quality = weight.find() ? Double.parseDouble(weight.group(1)) : 1;
            named(bare(range)).ifPresent(choice -> qualities.put(choice, quality));
            byRange.put(bare(range), quality);
        }
        double forTheRest = WILDCARDS.stream()
                .filter(byRange::containsKey)
                .map(byRange::get)
                .findFirst()
                .orElse(accept.isBlank() ? 1.0 : 0.0);
        // A wildcard does not show what the pledge can parse, so it matches only the format of the request.
        if (own.isPresent()) {
            qualities.putIfAbsent(own.get(), Math.max(forTheRest, byRange.getOrDefault(MULTIPART, 0.0)));
        }
        return qualities.entrySet().stream()
                .filter(entry -> entry.getValue() > 0)
                .sorted(Map.Entry.<Negotiation, Double>comparingByValue()
                        .reversed()
                        .thenComparing(entry -> !own.equals(Optional.of(entry.getKey()))))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static Optional<Negotiation> named(String mediaType) {
        return Format.ofMediaType(mediaType).map(format -> new Negotiation(format, mediaType));
    }

    private static String bare(String mediaType) {
        return mediaType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    }
}
