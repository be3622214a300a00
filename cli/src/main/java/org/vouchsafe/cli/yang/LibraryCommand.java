package org.vouchsafe.cli.yang;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Remote;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "library", description = "List the YANG modules that a RESTCONF server supports.")
final class LibraryCommand extends Action {
    private static final Pattern LINK = Pattern.compile("<(?:\\w+:)?Link\\s[^<>]{0,500}>");
    private static final Pattern HREF = Pattern.compile("href\\s*=\\s*[\"']([^\"']*)");
    private static final String MODULE = "ietf-yang-library:";

    @Parameters(
            paramLabel = "URL",
            description = "The server, such as https://masa.example.com:9443. The API token comes from --token,"
                    + " --token-file or MASA_TOKEN.")
    String url;

    @Mixin
    Remote remote;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        ApiClient server = remote.at(url);
        new Printer(out(), err(), json)
                .list(
                        modules(server, rootOf(server)),
                        "The library is empty.",
                        "name",
                        "revision",
                        "conformance",
                        "location");
        return Shell.DONE;
    }

    /** RFC 8040 section 3.1. Only a path is accepted, so the token is never sent to another server. */
    private static String rootOf(ApiClient server) {
        ByteArrayOutputStream hostMeta = new ByteArrayOutputStream();
        server.outside("/.well-known/host-meta")
                .header("Accept", "application/xrd+xml")
                .download(hostMeta);
        return LINK.matcher(hostMeta.toString(UTF_8))
                .results()
                .map(MatchResult::group)
                .filter(link -> link.matches("(?s).*rel\\s*=\\s*[\"']restconf[\"'].*"))
                .flatMap(link -> HREF.matcher(link).results())
                .map(href -> href.group(1).replaceFirst("/$", ""))
                .findFirst()
                .orElseThrow(() -> new CommandFailedException(
                        "the server's /.well-known/host-meta has no link to a RESTCONF root"));
    }

    /** A server from before RFC 8525 has only modules-state. */
    private static Stream<Item.Members> modules(ApiClient server, String root) {
        try {
            return JsonMembers.optionalObjects(fetch(server, root, "yang-library"), "module-set").stream()
                    .flatMap(set -> Stream.concat(
                            JsonMembers.optionalObjects(set, "module").stream()
                                    .map(module -> row(module, "implement", "location")),
                            JsonMembers.optionalObjects(set, "import-only-module").stream()
                                    .map(module -> row(module, "import", "location"))));
        } catch (HttpError error) {
            if (error.status() != 404 && error.status() != 400) {
                throw error;
            }
            return JsonMembers.optionalObjects(fetch(server, root, "modules-state"), "module").stream()
                    .map(module -> row(
                            module,
                            JsonMembers.optional(module, "conformance-type").orElse(""),
                            "schema"));
        }
    }

    private static Item.Members fetch(ApiClient server, String root, String node) {
        return server.outside(root + "/data/" + MODULE + node)
                .header("Accept", "application/yang-data+json")
                .get()
                .require(MODULE + node)
                .asMembers(node);
    }

    private static Item.Members row(Item.Members module, String conformance, String locationLeaf) {
        return new JsonBuilder()
                .put("name", module.require("name"))
                .put("revision", module.get("revision"))
                .put("namespace", module.get("namespace"))
                .put("conformance", conformance)
                .put(
                        "location",
                        module.get(locationLeaf)
                                .flatMap(where -> where instanceof Item.Array all
                                        ? all.items().stream().findFirst()
                                        : Optional.of(where)))
                .item();
    }
}
