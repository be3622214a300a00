package org.vouchsafe.sztp;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;

/** A RESTCONF error (RFC 8040 section 7.1). */
public record RpcError(String tag, Optional<String> message, Optional<CsrRequest> csrRequest) {
    private static final String ROOT = "ietf-restconf:errors";

    /** Parses the first error of a response, ignoring unknown fields. */
    public static RpcError read(Item.Members document) {
        Item.Members first = document.require(ROOT).asMembers(ROOT).require("error").asArray("error").stream()
                .findFirst()
                .orElseThrow(() -> NodeReader.missing("error"))
                .asMembers("error");
        return new RpcError(
                first.require("error-tag").asText("error-tag"),
                first.get("error-message").map(text -> text.asText("error-message")),
                first.get("error-info")
                        .flatMap(info -> info.asMembers("error-info").get(CsrRequest.NAME))
                        .map(request -> NodeReader.read(request, CsrRequest.NAME, CsrRequest::read)));
    }

    public Item.Members document() {
        return new NodeWriter()
                .put(
                        "error",
                        List.of(new NodeWriter()
                                .put("error-type", tag.equals("malformed-message") ? "rpc" : "application")
                                .put("error-tag", tag)
                                .put("error-message", message)
                                .put(
                                        "error-info",
                                        csrRequest.map(
                                                request -> new NodeWriter().put(CsrRequest.NAME, request.write())))))
                .asRoot(ROOT);
    }
}
