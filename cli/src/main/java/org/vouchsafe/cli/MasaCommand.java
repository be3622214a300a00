package org.vouchsafe.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Set;
import org.vouchsafe.cli.admin.BackupCommand;
import org.vouchsafe.cli.admin.DeviceCommand;
import org.vouchsafe.cli.admin.IncidentCommand;
import org.vouchsafe.cli.admin.KeyCommand;
import org.vouchsafe.cli.admin.LogCommand;
import org.vouchsafe.cli.admin.OwnerCommand;
import org.vouchsafe.cli.admin.ProductCommand;
import org.vouchsafe.cli.admin.RestoreCommand;
import org.vouchsafe.cli.admin.SettingsCommand;
import org.vouchsafe.cli.admin.TokenCommand;
import org.vouchsafe.cli.admin.VoucherCommand;
import org.vouchsafe.cli.agent.AgentCommand;
import org.vouchsafe.cli.bench.BenchCommand;
import org.vouchsafe.cli.demo.DemoCommand;
import org.vouchsafe.cli.doctor.DoctorCommand;
import org.vouchsafe.cli.explain.CheckCommand;
import org.vouchsafe.cli.explain.InspectCommand;
import org.vouchsafe.cli.pledge.PledgeCommand;
import org.vouchsafe.cli.registrar.RegistrarCommand;
import org.vouchsafe.cli.serve.ServeCommand;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.yang.YangCommand;
import org.vouchsafe.crypto.Providers;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The entry point. */
@Command(
        name = "masa",
        description = {
            "Vouchsafe issues the signed vouchers that tell a new device which network owns it.",
            "It is a Manufacturer Authorized Signing Authority (MASA) for Bootstrapping Remote Secure Key Infrastructure (BRSKI, RFC 8995), and includes a registrar and a device (pledge) simulator."
        },
        footer =
                "%nExit status: 0 success, 1 refused or failed, 2 bad usage or unreadable input.%nRun `masa COMMAND --help` for a command's options. To see how it all works, run: masa demo",
        versionProvider = MasaCommand.Version.class,
        synopsisSubcommandLabel = "COMMAND")
public final class MasaCommand {
    private static final List<String> COMMANDS = List.of(
            "demo",
            "serve",
            "doctor",
            "inspect",
            "check",
            "owner",
            "device",
            "product",
            "voucher",
            "log",
            "token",
            "settings",
            "incident",
            "key",
            "backup",
            "restore",
            "bench",
            "registrar",
            "pledge",
            "agent",
            "yang",
            "completion");

    private static final Set<String> VERIFY_AT_ONCE = Set.of("inspect", "check", "serve");

    /** A saved copy of the text of {@code masa --help}, because picocli is slow to generate it. HelpTest keeps it current. */
    static final String HELP = "help.txt";

    @Option(names = "--version", versionHelp = true, description = "Print the version.")
    boolean version;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = CommandLine.ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private MasaCommand() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (arguments.length == 1 && (arguments[0].equals("--help") || arguments[0].equals("-h"))) {
            try (InputStream help = requireNonNull(MasaCommand.class.getResourceAsStream(HELP))) {
                help.transferTo(System.out);
            }
            System.out.flush();
            return;
        }
        // No option needs picocli's converters for these types, and loading them slows the start.
        System.setProperty("picocli.converters.excludes", "java\\.sql\\..*,java\\.time\\..*");
        Logging.toStandardError();
        // The native cryptography loads on another core while picocli reads the arguments.
        Thread cryptography = new Thread(() -> {
            if (arguments.length > 0 && VERIFY_AT_ONCE.contains(arguments[0])) {
                Providers.name();
            }
        });
        cryptography.start();
        int status = run(new PrintWriter(System.out, true, UTF_8), new PrintWriter(System.err, true, UTF_8), arguments);
        // Exiting while that thread runs would leave the native library in the temporary directory.
        cryptography.join();
        System.exit(status);
    }

    /** Runs one command and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... arguments) {
        // Building every command's model takes longer than most commands run, so only the requested one is built.
        boolean named = arguments.length > 0 && COMMANDS.contains(arguments[0]);
        int status = commandLine(named ? List.of(arguments[0]) : COMMANDS)
                .setOut(out)
                .setErr(err)
                .execute(arguments);
        out.flush();
        return status;
    }

    private static CommandLine commandLine(List<String> commands) {
        CommandLine line = new CommandLine(new MasaCommand());
        for (String name : commands) {
            line.addSubcommand(name, command(name));
        }
        return Shell.configure(line);
    }

    private static Object command(String name) {
        return switch (name) {
            case "demo" -> new DemoCommand();
            case "serve" -> new ServeCommand();
            case "doctor" -> new DoctorCommand();
            case "inspect" -> new InspectCommand();
            case "check" -> new CheckCommand();
            case "owner" -> new OwnerCommand();
            case "device" -> new DeviceCommand();
            case "product" -> new ProductCommand();
            case "voucher" -> new VoucherCommand();
            case "log" -> new LogCommand();
            case "token" -> new TokenCommand();
            case "settings" -> new SettingsCommand();
            case "incident" -> new IncidentCommand();
            case "key" -> new KeyCommand();
            case "backup" -> new BackupCommand();
            case "restore" -> new RestoreCommand();
            case "bench" -> new BenchCommand();
            case "registrar" -> new RegistrarCommand();
            case "pledge" -> new PledgeCommand();
            case "agent" -> new AgentCommand();
            case "yang" -> new YangCommand();
            case "completion" -> new CompletionCommand(() -> commandLine(COMMANDS));
            default -> throw new IllegalArgumentException(name);
        };
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String release =
                    requireNonNullElse(MasaCommand.class.getPackage().getImplementationVersion(), "(unpackaged)");
            return new String[] {
                "Vouchsafe " + release,
                "Cryptography: " + Providers.name()
                        + Providers.nativeFault()
                                .map(fault -> " (" + fault.replace("%", "%%") + ")")
                                .orElse("")
            };
        }
    }
}
