package org.vouchsafe.yang;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import org.opendaylight.yangtools.yang.ir.IRArgument;
import org.opendaylight.yangtools.yang.ir.IRKeyword;
import org.opendaylight.yangtools.yang.ir.IRStatement;
import org.opendaylight.yangtools.yang.model.api.meta.StatementSourceException;
import org.opendaylight.yangtools.yang.parser.rfc7950.reactor.RFC7950Reactors;
import org.opendaylight.yangtools.yang.parser.rfc7950.repo.YangStatementStreamSource;
import org.opendaylight.yangtools.yang.parser.spi.meta.ReactorException;
import org.opendaylight.yangtools.yang.parser.stmt.reactor.CrossSourceStatementReactor;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Has yangtools build the schema, so that only valid YANG is graded. It skips the content of an extension, so
 * structures (RFC 8791) and yang-data (RFC 8040 section 8) reach it as containers.
 */
final class Validator {
    private static final int MAX_REASON = 300;

    private Validator() {}

    static void validate(Library library) {
        CrossSourceStatementReactor.BuildAction build =
                RFC7950Reactors.defaultReactor().newBuild();
        for (Source source : library.sources()) {
            build.addSource(YangStatementStreamSource.create(
                    source.parsed().sourceId(),
                    rewritten(source.parsed().statement(), source.root(), library),
                    source.root().origin().file()));
        }
        try {
            build.buildEffective();
        } catch (ReactorException | RuntimeException e) {
            String place = Throwables.getCausalChain(e).stream()
                    .filter(StatementSourceException.class::isInstance)
                    .map(cause -> ((StatementSourceException) cause).sourceRef().toString())
                    .reduce((outer, inner) -> inner)
                    .map(at -> at.replaceFirst("(:\\d+):\\d+$", "$1"))
                    .orElse(library.sources().iterator().next().root().origin().file());
            throw new MalformedException(place + ": not valid YANG: " + reason(e), e);
        }
    }

    /** What yangtools found wrong, without its wrappers and its own note of the place. */
    static String reason(Exception failure) {
        Throwable cause = Throwables.getCausalChain(failure).stream()
                .filter(StatementSourceException.class::isInstance)
                .reduce((outer, inner) -> inner)
                .orElse(Throwables.getRootCause(failure));
        String reason = requireNonNullElse(cause.getMessage(), "a statement is incomplete")
                .replaceAll(" \\[at .*]| in module:\\d+:\\d+|\\([^()\\s]*:[^()\\s]*\\)(?=\\w)", "")
                .replaceAll("\\s+", " ");
        return reason.length() > MAX_REASON ? reason.substring(0, MAX_REASON) + "..." : reason;
    }

    private static IRStatement rewritten(IRStatement parsed, Statement statement, Library library) {
        ImmutableList.Builder<IRStatement> children = ImmutableList.builder();
        for (int i = 0; i < statement.children().size(); i++) {
            Statement child = statement.children().get(i);
            if (isForYangtools(child, statement, library)) {
                children.add(rewritten(parsed.statements().get(i), child, library));
            }
        }
        IRKeyword keyword = switch (statement.keyword()) {
            case Extensions.STRUCTURE, Extensions.YANG_DATA -> IRKeyword.Unqualified.of("container");
            case Extensions.AUGMENT_STRUCTURE -> IRKeyword.Unqualified.of("augment");
            default -> parsed.keyword();
        };
        // A yang-data name is not part of any path, so it need not be an identifier, and a data node may have the same
        // name.
        IRArgument argument = statement.keyword().equals(Extensions.YANG_DATA)
                ? IRArgument.identifier(
                        "yang-data-" + Bytes.utf8(statement.argument()).hex())
                : parsed.argument();
        return IRStatement.of(keyword, argument, parsed.startLine(), parsed.startColumn(), children.build());
    }

    private static boolean isForYangtools(Statement child, Statement parent, Library library) {
        return switch (child.keyword()) {
            case "import" -> library.target(child).isPresent();
            case Extensions.STRUCTURE, Extensions.YANG_DATA, Extensions.AUGMENT_STRUCTURE ->
                parent.keyword().endsWith("module");
            default -> !Extensions.isKnown(child);
        };
    }
}
