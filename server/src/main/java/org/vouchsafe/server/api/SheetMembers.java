package org.vouchsafe.server.api;

import static java.util.stream.Collectors.joining;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Csv;
import org.vouchsafe.sheets.Report;
import org.vouchsafe.sheets.Sheet;

/**
 * The API parameters that control how a CSV or Excel file is read, and the response fields that report the result. Used
 * by both client and server.
 */
public final class SheetMembers {
    private static final String ENCODING = "encoding";
    private static final String IGNORE = "ignore-columns";
    private static final String ALLOW_ODD = "allow-odd-serials";

    private SheetMembers() {}

    /** From the parameters of a query, or the fields of a form. */
    public static Choices choices(Function<String, Optional<String>> parameters, Column... useful) {
        Map<Column, String> columns = new EnumMap<>(Column.class);
        for (Column column : useful) {
            parameters.apply(parameter(column)).ifPresent(heading -> columns.put(column, heading));
        }
        return new Choices(
                parameters.apply(ENCODING).map(Sheet::encoding),
                columns,
                parameters.apply(IGNORE).map(Csv::split).orElse(List.of()),
                parameters.apply(ALLOW_ODD).map(Values::flag).orElse(false));
    }

    /** Sends only the options that were set, because a server of an earlier release supports only the encoding. */
    public static ApiClient.Request with(ApiClient.Request request, Choices choices) {
        choices.columns().forEach((column, heading) -> request.with(parameter(column), Optional.of(heading)));
        if (!choices.ignored().isEmpty()) {
            request.with(IGNORE, Optional.of(Csv.join(choices.ignored())));
        }
        if (choices.allowOddSerials()) {
            request.with(ALLOW_ODD, Optional.of(true));
        }
        return request.with(ENCODING, choices.encoding().map(Charset::name));
    }

    public static JsonBuilder put(JsonBuilder reply, Report report) {
        List<JsonBuilder> columns = report.columns().entrySet().stream()
                .map(each -> new JsonBuilder()
                        .put("name", each.getKey().word())
                        .put("heading", Optional.of(each.getValue()).filter(heading -> !heading.isEmpty())))
                .toList();
        return reply.put("columns", columns)
                .put("ignored-columns", report.ignored())
                .put("warnings", report.warnings());
    }

    /** Describes in sentences which columns were read and which were ignored, from an API response. */
    public static List<String> sentences(Item.Members reply) {
        List<String> sentences = new ArrayList<>();
        List<Item.Members> columns = JsonMembers.optionalObjects(reply, "columns");
        if (columns.isEmpty()) {
            return sentences;
        }
        sentences.add(columns.stream()
                .map(column -> JsonMembers.text(column, "name") + " from "
                        + JsonMembers.optional(column, "heading")
                                .map(SafeText::quoted)
                                .orElse("a list without a header"))
                .collect(joining(", ", "Columns: ", ".")));
        List<Item> ignored = reply.require("ignored-columns").asArray("ignored-columns");
        if (!ignored.isEmpty()) {
            sentences.add(ignored.stream()
                    .map(heading -> SafeText.quoted(heading.asText("a heading")))
                    .collect(joining(", ", "Ignored: ", ".")));
        }
        return sentences;
    }

    private static String parameter(Column column) {
        return column.word() + "-column";
    }
}
