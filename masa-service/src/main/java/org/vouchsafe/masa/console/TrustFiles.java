package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonMembers;

/** The MASA's trust anchors and its log's key as files, for the console and the command line alike. */
public final class TrustFiles {
    private TrustFiles() {}

    /** Each file's content by file name. The names are the same as in a MASA's data directory. */
    public static Map<String, String> of(Item.Members trustAnchors) {
        Map<String, String> files = new LinkedHashMap<>();
        files.put("voucher-ca.pem", pems(trustAnchors, "voucher-anchors"));
        files.put("masa-ca.pem", pems(trustAnchors, "voucher-anchors", "tls-anchors"));
        files.put("log-key.txt", JsonMembers.text(trustAnchors, "log-key") + "\n");
        return files;
    }

    private static String pems(Item.Members trustAnchors, String... lists) {
        return Stream.of(lists)
                .flatMap(list -> JsonMembers.objects(trustAnchors, list).stream())
                .map(anchor -> JsonMembers.text(anchor, "pem"))
                .distinct()
                .collect(joining());
    }
}
