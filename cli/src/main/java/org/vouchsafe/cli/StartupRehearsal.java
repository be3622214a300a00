package org.vouchsafe.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.voucher.Format;

/**
 * Runs typical commands once, so that the launcher can record which classes to put in its class data sharing archive.
 * The servers listen only on loopback, with temporary keys.
 */
public final class StartupRehearsal {
    private StartupRehearsal() {}

    public static void main(String[] arguments) {
        Logging.toStandardError();
        Path folder = Folders.scratch();
        try {

            run("serve", "--help");
            Providers.installNativeForTls();
            try (Testbed testbed = Testbed.builder().folder(folder).start()) {
                for (Format format : Format.values()) {
                    Path voucher = folder.resolve("voucher." + format);
                    LocalFiles.write(
                            voucher,
                            testbed.pledge()
                                    .format(format)
                                    .build()
                                    .onboard(testbed.registrarUrl())
                                    .imprint()
                                    .voucher()
                                    .encoded());
                    run(
                            "inspect",
                            voucher.toString(),
                            "--trust",
                            folder.resolve("masa").resolve(Roots.ANCHORS).toString());
                }
                run("device", "list", "--dir", folder.resolve("masa").toString());
                run("registrar", "pledges", "--dir", folder.resolve("registrar").toString());
            }
            run("inspect", folder.resolve("masa").resolve(Roots.ANCHORS).toString(), "--json");
            run("voucher", "list", "--dir", folder.resolve("masa").toString());
        } finally {
            Folders.delete(folder);
        }
        System.exit(0);
    }

    private static void run(String... command) {
        StringWriter said = new StringWriter();
        if (MasaCommand.run(new PrintWriter(said), new PrintWriter(said), command) != Shell.DONE) {
            throw new IllegalStateException(said.toString());
        }
    }
}
