package org.vouchsafe.server.api;

import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.sheets.Csv;

/** An API request that has passed the {@link Gate}, and helpers that build responses. */
public final class ApiCall {
    private static final int MAX_JSON_BYTES = 8 << 20;
    private static final BodyBudget OWNERS = new BodyBudget(Runtime.getRuntime().maxMemory() / 16);

    private final ContainerRequestContext context;
    private final Incoming request;

    public ApiCall(ContainerRequestContext context) {
        this.context = context;
        request = Incoming.of(context);
    }

    public Caller caller() {
        return (Caller) requireNonNull(context.getProperty(Gate.CALLER));
    }

    public Incoming request() {
        return request;
    }

    /** Reads the query, and refuses any parameter that the reader did not ask for. */
    public <T> T query(Function<Fields, T> reader) {
        return readAll(request.query(), reader);
    }

    /**
     * Reads a JSON object, and refuses any field that the reader did not ask for. A missing body is treated as an empty
     * object.
     */
    public <T> T body(Function<Fields, T> reader) {
        return readAll(json(), reader);
    }

    public Item.Members json() {
        LongConsumer charge = budget();
        Bytes body = request.body(MAX_JSON_BYTES, charge);
        charge.accept(JsonWeight.of(body));
        return body.length() == 0 ? Item.Members.NONE : Json.read(body).asMembers("the body");
    }

    /** A body that is a file. */
    public Bytes bytes(int maxBytes) {
        return request.body(maxBytes, budget());
    }

    /**
     * Staff have no memory budget. Neither do in-process calls: those come from the console, which has its own limit.
     */
    private LongConsumer budget() {
        Optional<String> owner = caller().owner();
        if (owner.isEmpty() || !request.isFromNetwork()) {
            return bytes -> {};
        }
        BodyBudget.Lease lease = OWNERS.open(owner.get());
        request.onEnd(lease::close);
        return lease::take;
    }

    public static Response reply(JsonBuilder view) {
        return reply(200, view);
    }

    public static Response reply(int status, JsonBuilder view) {
        return Response.fromResponse(Replies.of(Json.write(view.item()), Replies.JSON))
                .status(status)
                .header("Cache-Control", "no-store")
                .build();
    }

    public static Response reply(Page<JsonBuilder> page) {
        return reply(new JsonBuilder().put("items", page.items()).put("next", page.next()));
    }

    /** A whole list as a CSV file. */
    public static Response csv(String fileName, List<String> columns, Function<Page.Request, Page<JsonBuilder>> pages) {
        Stream<String> rows = Page.all(pages)
                .map(JsonBuilder::item)
                .map(row -> Csv.row(columns.stream()
                        .map(column -> cell(row.require(column)))
                        .toList()));
        StreamingOutput body = out -> CsvExport.write(Csv.row(columns), rows.iterator(), out);
        return Replies.download(body, "text/csv; charset=utf-8", fileName);
    }

    private static String cell(Item value) {
        return value instanceof Item.Text text
                ? text.value()
                : value instanceof Item.Null ? "" : Json.write(value).text();
    }

    private static <T> T readAll(Item.Members members, Function<Fields, T> reader) {
        Fields fields = Fields.of(members);
        T result = reader.apply(fields);
        fields.refuseUnknown();
        return result;
    }
}
