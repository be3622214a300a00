package org.vouchsafe.cli.shell;

import static java.util.Objects.requireNonNullElse;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.function.Function;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.store.StoreException;
import org.vouchsafe.voucher.Format;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;

/** Configures how commands parse their arguments and report errors: with a message, never a stack trace. */
public final class Shell {
    public static final int DONE = 0;
    public static final int FAILED = 1;
    public static final int BAD_INPUT = 2;

    private Shell() {}

    public static CommandLine configure(CommandLine line) {
        return line.setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Instant.class, converter(Values::time))
                .registerConverter(Duration.class, converter(Values::span))
                .registerConverter(
                        KeyType.class, converter(text -> keyType(text).requireClassical("an IDevID")))
                .registerConverter(Format.class, converter(text -> Values.choice(text, Format.class)))
                .setParameterExceptionHandler(Shell::badUsage)
                .setExecutionExceptionHandler((thrown, failed, parsed) -> failure(thrown, failed));
    }

    /** A type of key as people write it: p256, P-256, ml-dsa-65, MLDSA65. */
    public static KeyType keyType(String text) {
        return Values.choice(text.replaceAll("[-_]", "").replaceFirst("(?i)^mldsa(?=.)", "ml-dsa-"), KeyType.class);
    }

    /** Lets an option be read by one of our own parsers. */
    public static <T> ITypeConverter<T> converter(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (MalformedException e) {
                throw new TypeConversionException(e.getMessage());
            }
        };
    }

    private static int badUsage(ParameterException mistake, String[] arguments) {
        CommandLine line = mistake.getCommandLine();
        if (!line.getSubcommands().isEmpty()
                && String.valueOf(mistake.getMessage()).startsWith("Missing required subcommand")) {
            line.usage(line.getErr());
            return BAD_INPUT;
        }
        line.getErr().println("masa: " + SafeText.of(String.valueOf(mistake.getMessage())));
        CommandLine.UnmatchedArgumentException.printSuggestions(mistake, line.getErr());
        line.getErr().println("See: " + line.getCommandSpec().qualifiedName() + " --help");
        return BAD_INPUT;
    }

    private static int failure(Exception caught, CommandLine failed) {
        PrintWriter err = failed.getErr();
        Throwable thrown = caught instanceof CommandLine.ExecutionException && caught.getCause() != null
                ? caught.getCause()
                : caught;
        LoggerFactory.getLogger(Shell.class).debug("the command failed", thrown);
        String message = new OptionErrors(failed)
                .reword(thrown)
                .orElseGet(() -> requireNonNullElse(
                        thrown.getMessage(), thrown.getClass().getSimpleName()));
        message.lines().forEach(each -> err.println("masa: " + SafeText.of(each)));
        if (thrown instanceof StoreException && thrown.getCause() != null) {
            err.println("masa: " + SafeText.of(String.valueOf(thrown.getCause().getMessage())));
        }
        boolean unreadable = thrown instanceof MalformedException
                || (thrown instanceof HttpError error && Set.of(400, 413).contains(error.status()));
        return unreadable ? BAD_INPUT : FAILED;
    }
}
