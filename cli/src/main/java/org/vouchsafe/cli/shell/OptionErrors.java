package org.vouchsafe.cli.shell;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.http.HttpError;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A server reports a bad value under the name of its API field or setting, as in "expires: ...". This rewords such an
 * error to use the option or parameter that the user typed, or has to add.
 */
final class OptionErrors {
    /** An order reports a field of one device under "devices", and a server's own options come from "command line". */
    private static final Pattern FIELD_ERROR =
            Pattern.compile("(?:command line: |devices: )?([a-z][a-z0-9.-]*): (.+)", Pattern.DOTALL);

    /** Fields that are mentioned within a sentence. Quoted text is matched too, so that it can be left unchanged. */
    private static final Pattern MENTION =
            Pattern.compile("\"[^\"]*\"|(?<![\\w-])(registrar-url|est-url|est-anchor)(?![\\w-])");

    /** The options, or the labels of parameters, for fields whose option is not simply "--" and the field's name. */
    private static final Map<String, List<String>> ARGUMENTS = Map.ofEntries(
            Map.entry("anchors", List.of("--domain-ca")),
            Map.entry("add-anchors", List.of("--add-ca")),
            Map.entry("remove-anchors", List.of("--remove-ca")),
            Map.entry("aliases", List.of("--alias")),
            Map.entry("add-aliases", List.of("--add-alias")),
            Map.entry("remove-aliases", List.of("--remove-alias")),
            Map.entry("idevid-cas", List.of("--idevid-ca")),
            Map.entry("configuration", List.of("--config")),
            Map.entry("ca", List.of("--from")),
            Map.entry("serial-number", List.of("--serial", "SERIAL")),
            Map.entry("name", List.of("NAME")),
            Map.entry("device", List.of("DEVICE")),
            Map.entry("url", List.of("ADDRESS")),
            Map.entry("listen.host", List.of("--host")),
            Map.entry("listen.port", List.of("--port")),
            Map.entry("coaps.port", List.of("--coaps-port")),
            Map.entry("manufacturers.default.masa-url", List.of("--masa-url")));

    private final CommandSpec command;
    private final List<String> typed;

    OptionErrors(CommandLine failed) {
        command = failed.getCommandSpec();
        typed = failed.getParseResult().originalArgs();
    }

    /** Empty if the error is not about an argument of this command. */
    Optional<String> reword(Throwable thrown) {
        // An upload's error has been prefixed with the file's name, which is misleading if an option is at fault.
        Throwable original = thrown.getCause() instanceof HttpError cause ? cause : thrown;
        String message = String.valueOf(original.getMessage());
        boolean badRequest = original instanceof HttpError error && error.status() == 400;
        if (!badRequest && !(original instanceof MalformedException && message.startsWith("command line: "))) {
            return Optional.empty();
        }
        Matcher parts = FIELD_ERROR.matcher(message);
        if (parts.matches()) {
            return aboutField(parts.group(1), parts.group(2));
        }
        return Optional.of(MENTION.matcher(message)
                        .replaceAll(found -> command.optionsMap().containsKey("--" + found.group()) ? "--$0" : "$0"))
                .filter(reworded -> !reworded.equals(message));
    }

    private Optional<String> aboutField(String field, String problem) {
        // `masa product set` takes KEY=VALUE, so there the field's name is what the user typed.
        if (typed.stream().anyMatch(word -> word.startsWith(field + "="))) {
            return Optional.empty();
        }
        Stream<String> names = ARGUMENTS.getOrDefault(field, List.of("--" + field)).stream();
        if (problem.equals("is missing")) {
            return names.flatMap(name -> option(name).stream())
                    .findFirst()
                    .map(option -> "missing option " + option.longestName() + " " + option.paramLabel() + "\n"
                            + String.join(" ", option.description()));
        }
        return names.flatMap(name -> asTyped(name).stream()).findFirst().map(name -> name + ": " + problem);
    }

    /** The name under which the user gave this option, or the label of this parameter. */
    private Optional<String> asTyped(String name) {
        if (command.positionalParameters().stream()
                .anyMatch(each -> each.paramLabel().equals(name))) {
            return Optional.of(name);
        }
        return option(name).stream()
                .flatMap(option -> Stream.of(option.names()))
                .filter(each -> typed.stream().anyMatch(word -> word.equals(each) || word.startsWith(each + "=")))
                .findFirst();
    }

    private Optional<OptionSpec> option(String name) {
        return Optional.ofNullable(command.optionsMap().get(name));
    }
}
