package org.vouchsafe.masa.transparency;

import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.audit.LeafFormat;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.Artifact;

/** Checks a MASA's log from outside. It trusts only what the log's key has signed. */
public final class LogAuditor {
    private final WebClient web;
    private final URI server;
    private final LogKey key;

    /** With no key, the server is asked for it; a saved checkpoint then shows that it is still the same. */
    public LogAuditor(WebClient web, URI server, Optional<LogKey> key) {
        this.web = web;
        this.server = server;
        this.key = key.orElseGet(() -> LogKey.parse(fetch(at("key")).text()));
    }

    public LogKey key() {
        return key;
    }

    /**
     * Gives the newest checkpoint, having verified that it extends the saved one and includes the vouchers.
     *
     * @throws VerificationException if it does not
     */
    public String audit(Optional<String> saved, List<Artifact> vouchers) {
        List<Checkpoint> earlier = new ArrayList<>(saved.map(key::open).stream().toList());
        vouchers.forEach(voucher -> earlier.add(including(voucher)));
        String note = fetch(at("checkpoint")).text();
        Checkpoint newest = key.open(note);
        for (Checkpoint older : earlier) {
            if (older.size() > newest.size()) {
                throw new VerificationException(
                        "the log has shrunk from " + older.size() + " records to " + newest.size());
            }
            if (!Merkle.grew(
                    older, newest, proofIn(json(at("consistency?from=" + older.size() + "&to=" + newest.size()))))) {
                throw new VerificationException("the log has been rewritten: its first " + older.size()
                        + " records differ from those of the earlier signed checkpoint");
            }
        }
        return note;
    }

    private Checkpoint including(Artifact voucher) {
        Item.Members reply = json(at("inclusion")
                .POST(HttpRequest.BodyPublishers.ofByteArray(voucher.encoded().toArray())));
        Bytes issued = Bytes.fromBase64(JsonMembers.text(reply, "voucher"));
        Checkpoint tree = key.open(JsonMembers.text(reply, "checkpoint"));
        Bytes leaf =
                LeafFormat.VOUCHER_V1.encode(issued.sha256(), Bytes.fromBase64(JsonMembers.text(reply, "details")));
        if (!Artifact.read(issued).isCopyOf(voucher)
                || !Merkle.includes(
                        tree, reply.require("index").asLong("index"), Merkle.leafHash(leaf), proofIn(reply))) {
            throw new VerificationException("the proof for the voucher of "
                    + SafeText.quoted(voucher.data().serialNumber()) + " is wrong");
        }
        return tree;
    }

    private static List<Bytes> proofIn(Item.Members reply) {
        List<Bytes> proof = reply.require("proof").asArray("proof").stream()
                .map(each -> Bytes.fromBase64(each.asText("a hash")))
                .toList();
        if (proof.stream().anyMatch(hash -> hash.length() != 32)) {
            throw new VerificationException("the proof contains a value that is not a SHA-256 hash");
        }
        return proof;
    }

    private HttpRequest.Builder at(String route) {
        return HttpRequest.newBuilder(server.resolve("/log/" + route));
    }

    private Item.Members json(HttpRequest.Builder request) {
        return Json.read(fetch(request)).asMembers("the response");
    }

    private Bytes fetch(HttpRequest.Builder request) {
        try {
            WebClient.Reply reply = web.send(request).join();
            if (reply.status() != 200) {
                throw new VerificationException("the MASA answered " + reply.status() + ": " + reply.excerpt());
            }
            return reply.body();
        } catch (CompletionException e) {
            throw new UnavailableException("cannot reach " + server + ": " + WebClient.reason(e), e);
        }
    }
}
