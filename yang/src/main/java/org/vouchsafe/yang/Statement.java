package org.vouchsafe.yang;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * A YANG statement as written (RFC 7950 section 6.3).
 *
 * @param keyword for an extension, {@code module:name}, whatever its prefix was
 * @param argument empty if there is none
 */
record Statement(String keyword, String argument, List<Statement> children, Origin origin, int line) {
    private static final Pattern PREFIX = Pattern.compile("(?<![\\w.-])([A-Za-z_][\\w.-]*+):(?=[A-Za-z_*])");
    private static final Pattern BARE_NAME =
            Pattern.compile("(?<![\\w.:-])(?!(?:and|or|not)(?![\\w.:-]))[A-Za-z_][\\w.-]*+(?!:)");

    /**
     * The file that a statement is in.
     *
     * @param unit the name of the module or submodule
     * @param prefixes the module that each prefix stands for
     */
    record Origin(String file, String unit, String module, Map<String, String> prefixes) {}

    List<Statement> all(String wanted) {
        return children.stream().filter(child -> child.keyword.equals(wanted)).toList();
    }

    Optional<Statement> first(String wanted) {
        return all(wanted).stream().findFirst();
    }

    Optional<String> value(String wanted) {
        return first(wanted).map(Statement::argument);
    }

    Stream<Statement> andDescendants() {
        return Stream.concat(Stream.of(this), children.stream().flatMap(Statement::andDescendants));
    }

    boolean isExtension() {
        return keyword.contains(":");
    }

    Statement with(List<Statement> others) {
        return new Statement(keyword, argument, List.copyOf(others), origin, line);
    }

    /** A statement that this one implies without spelling it out. */
    Statement implying(String otherKeyword, String otherArgument) {
        return new Statement(otherKeyword, otherArgument, List.of(), origin, line);
    }

    /** The argument with its white space normalized. */
    String text() {
        return argument.strip().replaceAll("\\s+", " ");
    }

    /**
     * A path or expression with normalized prefixes: other modules' prefixes become module names, and this module's
     * prefix is removed.
     */
    String expression() {
        return PREFIX.matcher(text()).replaceAll(prefix -> {
            String module = origin.prefixes.getOrDefault(prefix.group(1), prefix.group(1));
            return module.equals(origin.module) ? "" : Matcher.quoteReplacement(module + ":");
        });
    }

    /** An argument made of features or identities, each as {@code module:name}. */
    String qualified() {
        return BARE_NAME.matcher(expression()).replaceAll(Matcher.quoteReplacement(origin.module) + ":$0");
    }

    String place() {
        return origin.file + ":" + line;
    }

    MalformedException fault(String message) {
        return new MalformedException(place() + ": " + message);
    }
}
