package org.vouchsafe.yang;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.opendaylight.yangtools.yang.ir.IRArgument;
import org.opendaylight.yangtools.yang.ir.IRStatement;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.model.spi.source.YangIRSource;
import org.opendaylight.yangtools.yang.parser.api.YangSyntaxErrorException;
import org.opendaylight.yangtools.yang.parser.rfc7950.repo.TextToIRTransformer;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** One file: a module or a submodule, parsed but not yet linked to others. */
final class Source {
    static final int MAX_DEPTH = 100;

    private static final Pattern ESCAPE = Pattern.compile("\\\\([nt\"\\\\])");

    private final String text;
    private final YangIRSource parsed;
    private final Statement root;
    private final History history;

    Source(String file, String text) {
        this.text = text;
        parsed = parse(file, text);
        root = convert(parsed.statement(), origin(file, parsed.statement()), 0);
        history = History.of(root);
    }

    static Source read(Path file) {
        return new Source(file.toString(), SourceText.read(file));
    }

    String text() {
        return text;
    }

    YangIRSource parsed() {
        return parsed;
    }

    Statement root() {
        return root;
    }

    History history() {
        return history;
    }

    String name() {
        return root.argument();
    }

    boolean isSubmodule() {
        return root.keyword().equals("submodule");
    }

    private static YangIRSource parse(String file, String text) {
        if (text.stripLeading().startsWith("<")) {
            throw new MalformedException(
                    file + " is not YANG. If it is YIN, convert it. If it is a draft or a web page,"
                            + " extract the module from it");
        }
        try {
            return TextToIRTransformer.transformText(
                    new StringYangTextSource(new SourceIdentifier("module"), text, file));
        } catch (YangSyntaxErrorException e) {
            // Several errors come in one message, and those after the first are mostly caused by the first.
            String first = e.getFormattedMessage().lines().findFirst().orElse("");
            Matcher at = Pattern.compile("on line (\\d+)(?: character \\d+)?").matcher(first);
            String line = at.find() ? ":" + at.group(1) : "";
            String cause = first.replaceFirst("( in (module )?\\S+)?( on line \\d+.*)?$", "")
                    .replace("\u00a0", "<no-break space>");
            throw new MalformedException(file + line + ": not YANG syntax: " + SafeText.quoted(cause), e);
        } catch (DateTimeParseException e) {
            throw new MalformedException(
                    file + ": the revision " + SafeText.quoted(e.getParsedString())
                            + " is not a date. Replace it with a date such as 2025-12-18",
                    e);
        } catch (StackOverflowError e) {
            throw new MalformedException(file + ": statements are nested more than " + MAX_DEPTH + " deep", e);
        } catch (IOException | RuntimeException e) {
            throw new MalformedException(file + " is not a YANG module: " + Validator.reason(e), e);
        }
    }

    private static Statement.Origin origin(String file, IRStatement root) {
        String module = argument(root);
        Map<String, String> prefixes = new HashMap<>();
        prefixOf(root).ifPresent(prefix -> prefixes.put(prefix, argument(root)));
        for (IRStatement link : root.statements()) {
            String keyword = link.keyword().asStringDeclaration();
            if (keyword.equals("import") || keyword.equals("belongs-to")) {
                prefixOf(link).ifPresent(prefix -> prefixes.put(prefix, argument(link)));
                module = keyword.equals("import") ? module : argument(link);
            }
        }
        return new Statement.Origin(file, argument(root), module, Map.copyOf(prefixes));
    }

    private static Optional<String> prefixOf(IRStatement statement) {
        return statement.statements().stream()
                .filter(child -> child.keyword().asStringDeclaration().equals("prefix"))
                .map(Source::argument)
                .findFirst();
    }

    private static Statement convert(IRStatement statement, Statement.Origin origin, int depth) {
        String place = origin.file() + ":" + statement.startLine();
        if (depth > MAX_DEPTH) {
            throw new MalformedException(place + ": statements are nested more than " + MAX_DEPTH + " deep");
        }
        String keyword = statement.keyword().identifier();
        String prefix = statement.keyword().prefix();
        if (prefix != null) {
            String module = origin.prefixes().get(prefix);
            if (module == null) {
                throw new MalformedException(place + ": no import has the prefix " + SafeText.quoted(prefix));
            }
            keyword = Extensions.keyword(module, keyword);
        }
        List<Statement> children = new ArrayList<>();
        for (IRStatement child : statement.statements()) {
            children.add(convert(child, origin, depth + 1));
        }
        return new Statement(keyword, argument(statement), List.copyOf(children), origin, statement.startLine());
    }

    private static String argument(IRStatement statement) {
        IRArgument argument = statement.argument();
        if (argument instanceof IRArgument.Concatenation joined) {
            return joined.parts().stream().map(Source::unescaped).collect(joining());
        }
        return argument instanceof IRArgument.Single single ? unescaped(single) : "";
    }

    /** RFC 7950 section 6.1.3. */
    private static String unescaped(IRArgument.Single part) {
        if (!part.needUnescape()) {
            return part.string();
        }
        return ESCAPE.matcher(part.string()).replaceAll(escape -> switch (escape.group(1)) {
            case "n" -> "\n";
            case "t" -> "\t";
            default -> "$1";
        });
    }
}
