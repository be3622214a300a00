package org.vouchsafe.server.console;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Incoming;

/**
 * The page that someone wanted when they were asked to sign in. It is relative to the console and is rebuilt from its parts,
 * so whatever a link says, it leads to no other site.
 */
record Destination(String address) {
    static final Destination HOME = new Destination("");

    /** It has to fit in a cookie. */
    private static final int LONGEST = 1200;

    /** Home, unless the text is the name of one of the screens, with or without a query. */
    static Destination read(String text, List<Screen> screens) {
        String[] parts = text.split("\\?", 2);
        try {
            return of(parts[0], Incoming.form(parts.length > 1 ? parts[1] : ""), screens);
        } catch (MalformedException unreadable) {
            return HOME;
        }
    }

    static Destination of(String name, Item.Members query, List<Screen> screens) {
        String address = name + queryOf(Form.textsOf(query));
        return address.length() <= LONGEST
                        && screens.stream().anyMatch(screen -> screen.name().equals(name))
                ? new Destination(address)
                : HOME;
    }

    /** The URL of a sign-in step, with this destination as its {@code next} parameter. */
    String after(String step) {
        return equals(HOME) ? step : step + (step.contains("?") ? "&" : "?") + "next=" + ApiClient.encode(address);
    }

    private static String queryOf(Map<String, String> parameters) {
        return parameters.entrySet().stream()
                .map(each -> ApiClient.encode(each.getKey()) + "=" + ApiClient.encode(each.getValue()))
                .collect(joining("&", parameters.isEmpty() ? "" : "?", ""));
    }
}
