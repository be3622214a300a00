package org.vouchsafe.cli.admin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.keys.NewRoot;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "create",
        description = {
            "Create a separate root CA and voucher-signing key for a product.",
            "This requires --dir. The root certificate is written to a file, to be built into the"
                    + " product's firmware."
        })
final class KeyCreateCommand extends Action {
    @Option(
            names = "--type",
            required = true,
            paramLabel = "TYPE",
            description = "The key type: ml-dsa-44, ml-dsa-65, ml-dsa-87, p256, p384, p521, ed25519 or rsa.")
    String type = "";

    @Option(
            names = "--product",
            required = true,
            paramLabel = "NAME",
            description = "The product, such as meters. It is created if it does not exist.")
    String product = "";

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FILE",
            description = "The file to write the root certificate to as PEM, such as meters-root.pem.")
    Path out = Path.of("");

    @Option(
            names = "--force",
            description = "Continue even if the product has had vouchers or already has its own root CA. Devices"
                    + " that trust only the old root will refuse the new vouchers.")
    boolean force;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        KeyType keyType = Shell.keyType(type);
        String name = Values.name(product);
        Path folder = KeyCommand.folderOf(target);
        requireWritable(folder);
        return target.masaEvenIfNew((api, printer) -> {
            NewRoot made = NewRoot.putInForce(api, folder, name, keyType, force, Instant.now());
            Cert root = made.certificate();
            ProductKeyFiles files = made.files();
            try {
                KeyFiles.write(List.of(root), out);
            } catch (UncheckedIOException | MalformedException e) {
                throw new CommandFailedException("the new root CA is in use, but " + out
                        + " could not be written. Its certificate is in " + files.anchor());
            }
            printer.result(
                    new JsonBuilder()
                            .put("product", name)
                            .put("type", keyType.toString())
                            .put("root", root.pem())
                            .put("folder", files.folder().toString())
                            .item(),
                    "The vouchers of " + name + " are now signed with " + keyType
                            + ". The product's firmware must trust the root certificate in " + out + ".");
            printer.note("The keys are in " + files.folder() + ". Move the file " + ProductKeyFiles.ROOT
                    + " to safe storage, copy the other files to every other node, and make a backup.");
            if (JsonMembers.objects(made.product(), "idevid-cas").isEmpty()) {
                printer.note("The product has no IDevID CA yet. Add one with `masa product trust " + name + "`.");
            }
        });
    }

    private void requireWritable(Path masaFolder) {
        Path file = out.toAbsolutePath().normalize();
        Path parent = file.getParent();
        Path home = masaFolder.toAbsolutePath().normalize();
        if (Files.isDirectory(file) || parent == null || !(Files.isDirectory(parent) || parent.equals(home))) {
            throw new MalformedException("--out must be a file in an existing directory, and " + out + " is not");
        }
        boolean ownAnchor = List.of(home.resolve(Roots.ANCHORS), home.resolve(Roots.VOUCHER_ANCHOR))
                        .contains(file)
                || mayBeRead(file, parent, home);
        if (ownAnchor || (Files.exists(file) && !holdsOnlyCertificates(file))) {
            throw new MalformedException(
                    out + " may be read by the MASA itself, or contains something other than certificates. Choose"
                            + " another file for --out");
        }
    }

    /**
     * A MASA trusts the certificates in some of its subdirectories, and its settings may refer to any existing file in
     * the data directory.
     */
    private static boolean mayBeRead(Path file, Path parent, Path home) {
        if (!Files.isDirectory(home)) {
            return false;
        }
        try {
            Path folder = parent.toRealPath();
            return folder.equals(home.toRealPath()) ? Files.exists(file) : folder.startsWith(home.toRealPath());
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + parent + ": " + LocalFiles.reason(e), e);
        }
    }

    private static boolean holdsOnlyCertificates(Path file) {
        try {
            Bytes content = LocalFiles.read(file, 4 << 20);
            return content.length() == 0
                    || KeyFiles.blocks(content).stream()
                            .allMatch(block -> block.label().equals("CERTIFICATE"));
        } catch (MalformedException somethingElse) {
            return false;
        }
    }
}
