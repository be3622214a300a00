package org.vouchsafe.server.console;

import static java.util.stream.Collectors.joining;

import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Page;

/** One request for a screen, by someone who is signed in. */
public final class ScreenRequest {
    /** The most that one page of a list has. */
    public static final int ROWS = 50;

    private static final String KEPT = "-kept";

    private final Frame frame;
    private final Screen screen;
    private final Caller caller;
    private final ApiClient api;
    private final Map<String, String> query;
    private final Form form;
    private final Map<String, String> fields = new LinkedHashMap<>();

    ScreenRequest(Frame frame, Screen screen, Caller caller, ApiClient api, Map<String, String> query, Form form) {
        this.frame = frame;
        this.screen = screen;
        this.caller = caller;
        this.api = api;
        this.query = query;
        this.form = form;
        query.forEach((name, value) -> {
            if (form.equals(Form.NONE) ? !name.endsWith(KEPT) : screen.isAbout(name)) {
                fields.put(name, value);
            }
        });
        fields.putAll(form.texts());
    }

    public Caller caller() {
        return caller;
    }

    public boolean isOneOf(Role... roles) {
        return List.of(roles).contains(caller.role());
    }

    /** An API endpoint, to be called with the visitor's own rights. */
    public ApiClient.Request api(String... segments) {
        return api.at(segments);
    }

    /** A form field or query parameter; absent if empty. Every value except a serial number is trimmed. */
    public Optional<String> text(String name) {
        return Optional.ofNullable(fields.get(name))
                .map(text -> name.equals("serial-number") ? text : text.strip())
                .filter(text -> !text.isEmpty());
    }

    public String required(String name) {
        return text(name).orElseThrow(() -> new MalformedException(name.replace('-', ' ') + " is missing"));
    }

    /** The body for a call of the API, from the fields of the same names. */
    public JsonBuilder body(String... names) {
        JsonBuilder body = new JsonBuilder();
        Stream.of(names).forEach(name -> text(name).ifPresent(value -> body.put(name, value)));
        return body;
    }

    /** The file chosen as {@code NAME}; or what was pasted as {@code NAME-text}; or what an earlier page kept. */
    public Optional<Bytes> upload(String name) {
        Optional<Bytes> file = Optional.ofNullable(form.files().get(name)).or(() -> kept(name));
        if (file.isPresent() && text(name + "-text").isPresent()) {
            throw new MalformedException("both a file and pasted text were provided. Clear one of them");
        }
        Optional<Bytes> content = file.or(() -> text(name + "-text").map(Bytes::utf8));
        if (content.filter(bytes -> bytes.length() > Form.MAX_FILE_BYTES).isPresent()) {
            throw new MalformedException("the file is larger than " + (Form.MAX_FILE_BYTES >> 20)
                    + " MiB. Use the masa command for larger files");
        }
        return content;
    }

    /** Passes parameters of the same names on to the API. */
    public ApiClient.Request passing(ApiClient.Request request, String... names) {
        Stream.of(names).forEach(name -> request.with(name, text(name)));
        return request;
    }

    /** One page of a list, with the addresses of the next and of the first. */
    public JsonBuilder list(ApiClient.Request request) {
        Page<Item.Members> page =
                passing(request, "cursor").with("limit", Optional.of(ROWS)).page();
        return new JsonBuilder()
                .put("items", page.items())
                .put("next", page.next().map(cursor -> addressWith(Optional.of(cursor))))
                .put("first", text("cursor").map(cursor -> addressWith(Optional.empty())));
    }

    /** The screen, with more values for its template. */
    public Response show(JsonBuilder more) {
        JsonBuilder values = screen.content(this);
        more.item().map().forEach((name, value) -> values.put(name.asText("a name"), value));
        return frame.page(200, screen.name(), screen.title(), values.put("typed", typed()));
    }

    /** After a change: back to the same screen, with a notice. */
    public Response done(String notice) {
        return goTo(addressWith(Optional.empty()), notice);
    }

    /** A notice, followed by the warnings in the API's response. */
    public static String withWarnings(String notice, Item.Members reply) {
        return notice
                + JsonMembers.warnings(reply).stream()
                        .map(warning -> " Warning: " + warning)
                        .collect(joining());
    }

    /** The address is relative to the console. */
    public Response goTo(String address, String notice) {
        return frame.redirect(address, notice);
    }

    /** Streams a file from the API to the browser. */
    public Response download(ApiClient.Request request, String mediaType, String fileName) {
        return Replies.download((StreamingOutput) request::download, mediaType, fileName);
    }

    /** Shows the screen again with the error and the user's input, or only the error if the screen itself fails too. */
    Response refuse(HttpError error) {
        JsonBuilder values;
        try {
            values = screen.content(this);
        } catch (HttpError | MalformedException again) {
            return frame.failure(error);
        }
        return frame.refusal(error, screen.name(), screen.title(), values.put("typed", typed()));
    }

    private Optional<Bytes> kept(String name) {
        return text(name + KEPT).map(Bytes::fromBase64);
    }

    /**
     * The user's input, for showing the form again. A page cannot preselect a file, so uploaded files are embedded in
     * it.
     */
    private JsonBuilder typed() {
        JsonBuilder typed = new JsonBuilder();
        fields.forEach(typed::put);
        form.files()
                .forEach((name, file) ->
                        typed.put(name + KEPT, Optional.of(file).filter(kept -> kept.length() <= Form.MAX_FILE_BYTES)));
        return typed;
    }

    private String addressWith(Optional<String> cursor) {
        Map<String, String> parameters = new LinkedHashMap<>(query);
        parameters.remove("cursor");
        cursor.ifPresent(value -> parameters.put("cursor", value));
        return screen.name()
                + parameters.entrySet().stream()
                        .map(each -> ApiClient.encode(each.getKey()) + "=" + ApiClient.encode(each.getValue()))
                        .collect(joining("&", parameters.isEmpty() ? "" : "?", ""));
    }
}
