package org.vouchsafe.yang;

import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The numbers that stand for a module's names in CBOR: a ".sid" file of RFC 9595 section 4, or of its drafts. */
public final class SidFile {
    private final Path file;
    private final String module;
    private final Map<Name, Long> sids = new LinkedHashMap<>();
    private final Map<Long, Name> names = new HashMap<>();

    private record Name(String namespace, String identifier) {
        boolean isData() {
            return namespace.equals("data");
        }

        String title() {
            return isData() ? identifier : namespace + " " + identifier;
        }
    }

    private SidFile(Path file, Item.Members content) {
        this.file = file;
        module = content.require("module-name").asText("module-name");
        for (Item each :
                content.get("items").orElseGet(() -> content.require("item")).asArray("item")) {
            Item.Members item = each.asMembers("an item");
            Name name = new Name(
                    item.require("namespace").asText("namespace"),
                    item.require("identifier").asText("identifier"));
            long sid = number(item.require("sid"));
            if (sids.put(name, sid) != null) {
                throw new MalformedException(SafeText.quoted(name.title()) + " is listed twice");
            } else if (names.put(sid, name) != null) {
                throw new MalformedException("SID " + sid + " is assigned twice");
            }
        }
    }

    /**
     * Reads the SID assignments in a file. Throws a {@link MalformedException} if the file is unreadable or invalid.
     */
    public static SidFile read(Path file) {
        String text = SourceText.read(file);
        try {
            Item.Members top = Json.read(Bytes.utf8(text)).asMembers("a SID file");
            return new SidFile(
                    file, top.get("ietf-sid-file:sid-file").orElse(top).asMembers("sid-file"));
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }

    /** RFC 7951 writes a 64-bit number as a string, and the drafts did not. */
    private static long number(Item sid) {
        String text = sid instanceof Item.Text written ? written.value().strip() : Long.toString(sid.asLong("sid"));
        if (!text.matches("[0-9]{1,19}") || new BigInteger(text).bitLength() >= Long.SIZE) {
            throw new MalformedException(SafeText.quoted(text) + " is not a SID");
        }
        return Long.parseLong(text);
    }

    void requireFor(Schema schema) {
        if (!module.equals(schema.module())) {
            throw new MalformedException(file + " is for " + SafeText.quoted(module) + ", not for " + schema.module());
        }
    }

    /** A SID assignment is permanent: it must not be changed, removed or given to another name. */
    Stream<Change> changesTo(SidFile newer) {
        List<Change> changes = new ArrayList<>();
        sids.forEach((name, sid) -> {
            Long now = newer.sids.get(name);
            if (!sid.equals(now)) {
                Name heir = newer.names.get(sid);
                String detail = "SID " + sid + (now == null ? " withdrawn" : " is now " + now)
                        + (heir == null ? "" : "; " + sid + " now means " + heir.title());
                changes.add(Rule.SID_MOVED
                        .edit(detail)
                        .at(name.title(), Optional.of(name.isData() ? name.identifier : "")));
            }
        });
        return changes.stream();
    }
}
