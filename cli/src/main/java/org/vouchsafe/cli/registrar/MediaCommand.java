package org.vouchsafe.cli.registrar;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "media",
        description = "Write signed SZTP data to a USB stick, for staged devices that cannot reach a server.")
final class MediaCommand extends Action {
    @Parameters(
            paramLabel = "SERIAL",
            arity = "1..*",
            description = "The serial numbers of staged devices, such as SN-001. Each needs a voucher that was"
                    + " loaded with `masa registrar load`.")
    List<String> serials = new ArrayList<>();

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "The root directory of the USB stick, such as /media/usb.")
    Path folder = Path.of("");

    @Option(
            names = "--enterprise-number",
            paramLabel = "N",
            description = "The manufacturer's IANA Private Enterprise Number, such as 9 for Cisco. Default: the"
                    + " setting sztp.enterprise-number.")
    Optional<Integer> enterpriseNumber = Optional.empty();

    @Option(
            names = "--idevid",
            paramLabel = "FILE",
            description = "Encrypt the files for the device with this IDevID certificate. Allowed only with a"
                    + " single SERIAL. Default: the files are not encrypted.")
    List<Path> idevid = new ArrayList<>();

    @Option(
            names = "--manufacturer",
            paramLabel = "NAME",
            description = "The devices' manufacturer, as named in registrar.yaml. Needed only if several"
                    + " manufacturers use the same serial number.")
    Optional<String> manufacturer = Optional.empty();

    @Mixin
    Target target;

    /** Nothing is written until the data of every device has been signed. */
    @Override
    public Integer call() {
        if (!idevid.isEmpty() && serials.size() > 1) {
            throw badUsage("--idevid can be used with only one serial number");
        }
        JsonBuilder body = new JsonBuilder()
                .put("manufacturer", manufacturer)
                .put("enterprise-number", enterpriseNumber)
                .put("idevid", Uploads.pems(idevid));
        return target.registrar((api, printer) -> {
            List<Item.Members> replies = serials.stream()
                    .distinct()
                    .map(serial -> signed(api, serial, body))
                    .toList();
            List<String> written = replies.stream()
                    .flatMap(reply -> JsonMembers.objects(reply, "files").stream())
                    .map(this::write)
                    .toList();
            String end = replies.stream()
                    .map(reply -> JsonMembers.text(reply, "valid-until"))
                    .sorted()
                    .findFirst()
                    .orElseThrow();
            printer.result(
                    new JsonBuilder()
                            .put("files", written)
                            .put("valid-until", end)
                            .item(),
                    "Wrote " + written.size() + " files under " + folder + ". Devices accept them until " + end + ".");
            replies.stream()
                    .flatMap(reply -> JsonMembers.warnings(reply).stream())
                    .distinct()
                    .forEach(warning -> printer.note("Warning: " + warning));
        });
    }

    private static Item.Members signed(ApiClient api, String serial, JsonBuilder body) {
        try {
            return api.at("staged", serial, "media").send("POST", body);
        } catch (HttpError e) {
            throw new HttpError(e.status(), SafeText.quoted(serial) + ": " + e.reason());
        }
    }

    private String write(Item.Members file) {
        String name = JsonMembers.text(file, "path");
        if (!name.matches("EN\\d+(/[\\w%][\\w%.~-]*){3}")) {
            throw new MalformedException("the server returned the file name " + SafeText.quoted(name)
                    + ", which is not a valid path for SZTP data on a USB stick");
        }
        Path path = folder.resolve(name);
        Outbox.prepare(path.resolveSibling(""));
        LocalFiles.write(path, Bytes.fromBase64(JsonMembers.text(file, "content")));
        return path.toString();
    }
}
