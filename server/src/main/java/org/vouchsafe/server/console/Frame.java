package org.vouchsafe.server.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;

/** What surrounds a screen's content in one response: the layout, the menu, a notice, and the security headers. */
final class Frame {
    private static final String POLICY =
            "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";
    private static final int LONGEST_NOTICE = 600;

    private final Templates templates;
    private final Cookie notices;
    private final Incoming request;
    private final Optional<String> notice;
    private final JsonBuilder site;

    /** {@code site} has the values that the layout shows on every page. */
    Frame(Templates templates, Cookie notices, Incoming request, JsonBuilder site) {
        this.templates = templates;
        this.notices = notices;
        this.request = request;
        this.site = site;
        notice = notices.in(request)
                .filter(value -> value.length() % 2 == 0 && value.matches("\\p{XDigit}+"))
                .map(value -> new String(Bytes.fromHex(value).toArray(), UTF_8));
    }

    Response page(int status, String template, String title, JsonBuilder values) {
        Bytes html = templates.render(
                template,
                values.put("site", site.put("title", title).put("notice", notice))
                        .item());
        Response page = Response.fromResponse(Replies.of(html, "text/html; charset=utf-8"))
                .status(status)
                .header("Content-Security-Policy", POLICY)
                .header("X-Content-Type-Options", "nosniff")
                .header("Referrer-Policy", "same-origin")
                .header("Cache-Control", "no-store")
                .build();
        return notice.isPresent() ? notices.clear(page) : page;
    }

    Response failure(HttpError error) {
        String title = switch (error.status()) {
            case 403 -> "Not allowed";
            case 404 -> "Not found";
            default -> "The request failed";
        };
        return refusal(error, "failure", title, new JsonBuilder().put("failed", true));
    }

    /** A page with the reason above its content. The log gets the reason too. */
    Response refusal(HttpError error, String template, String title, JsonBuilder values) {
        request.logAs(error.reason());
        Response.ResponseBuilder page =
                Response.fromResponse(page(error.status(), template, title, values.put("error", lines(error))));
        error.headers().forEach(page::header);
        return page.build();
    }

    Response redirect(String address, String text) {
        return notices.set(
                redirect(address),
                Bytes.utf8(text.substring(0, Math.min(text.length(), LONGEST_NOTICE)))
                        .hex());
    }

    static Response redirect(String address) {
        return seeOther(Console.ROOT + address);
    }

    /** Redirects to a URL outside the console. The URL must never come from a visitor. */
    static Response redirect(URI elsewhere) {
        return seeOther(elsewhere.toASCIIString());
    }

    private static Response seeOther(String location) {
        return Response.status(303)
                .header("Location", location)
                .header("Cache-Control", "no-store")
                .build();
    }

    /** Splits the reason into a summary and details, and capitalizes the summary for display on a page. */
    private static JsonBuilder lines(HttpError error) {
        List<String> lines = error.reason().lines().toList();
        String first = lines.get(0);
        return new JsonBuilder()
                .put("summary", first.substring(0, 1).toUpperCase(Locale.ROOT) + first.substring(1))
                .put("details", lines.subList(1, lines.size()));
    }
}
