package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.vouchsafe.server.store.Sql;

/**
 * Finds the inventory's devices that an import's new devices could refer to. For a small import, each is looked up in
 * the index. For a large one, the index is scanned once and compared with hashes of the search keys.
 */
final class NearMatches {
    static final int MOST_LOOKED_UP = 2000;

    private static final int NAMED = 20;
    private static final int PAGE = 5000;
    /** The low bits of a hash are replaced by its device's position in the list. */
    private static final long PLACE = (1L << 27) - 1;

    private static final long EMPTY = 0xcbf29ce484222325L;

    private final Sql sql;
    private final List<ImportedDevice> added;
    private final Map<Integer, String> found = new TreeMap<>();

    private NearMatches(Sql sql, List<ImportedDevice> added) {
        this.sql = sql;
        this.added = added;
    }

    /** A warning for each of the first few. The devices must not have been written yet. */
    static List<String> of(Sql sql, List<ImportedDevice> added) {
        NearMatches matches = new NearMatches(sql, added);
        if (added.size() <= MOST_LOOKED_UP) {
            matches.lookUp();
        } else {
            matches.scan();
        }
        List<String> warnings =
                new ArrayList<>(matches.found.values().stream().limit(NAMED).toList());
        if (matches.isFull()) {
            warnings.add(
                    "More of the new devices could refer to devices in the inventory; only the first are listed here.");
        }
        return warnings;
    }

    private void lookUp() {
        for (int i = 0; i < added.size() && !isFull(); i++) {
            ImportedDevice device = added.get(i);
            compare(device, SerialIndex.near(sql, device.label()).serials());
        }
    }

    private void scan() {
        List<SerialIndex.Entry> page = SerialIndex.after(sql, new SerialIndex.Entry("", ""), PAGE);
        if (page.isEmpty()) {
            return;
        }
        LongStream.Builder keyHashes = LongStream.builder();
        LongStream.Builder startHashes = LongStream.builder();
        for (int i = 0; i < added.size(); i++) {
            long place = i;
            SerialNumbers.Search search = SerialNumbers.search(added.get(i).label());
            // A key's first character says only whether it has separators. The comparison at the end sees to that.
            search.keys().stream()
                    .mapToLong(NearMatches::hash)
                    .distinct()
                    .forEach(hash -> keyHashes.add((hash & ~PLACE) | place));
            startHashes.add((hash(search.starts().get(0)) & ~PLACE) | place);
        }
        long[] keys = keyHashes.build().toArray();
        long[] starts = startHashes.build().toArray();
        Arrays.sort(keys);
        Arrays.sort(starts);
        for (; !page.isEmpty() && !isFull(); page = SerialIndex.after(sql, page.get(page.size() - 1), PAGE)) {
            for (SerialIndex.Entry entry : page) {
                long hash = EMPTY;
                for (int at = 1; at < entry.key().length(); at++) {
                    hash = extend(hash, entry.key().charAt(at));
                    probe(at + 1 < entry.key().length() ? starts : keys, hash, entry.serial());
                }
            }
        }
    }

    private void probe(long[] table, long hash, String serial) {
        long sought = hash & ~PLACE;
        int at = Arrays.binarySearch(table, sought);
        for (at = at < 0 ? -at - 1 : at; at < table.length && (table[at] & ~PLACE) == sought && !isFull(); at++) {
            compare(added.get((int) (table[at] & PLACE)), Set.of(serial));
        }
    }

    private void compare(ImportedDevice device, Set<String> serials) {
        if (found.containsKey(device.position())) {
            return;
        }
        List<String> near = serials.stream()
                .filter(serial -> !serial.equals(device.name().serial())
                        && SerialNumbers.couldBeSame(serial, device.name().serial()))
                .toList();
        List<Device> listed = Device.withSerials(sql, near);
        if (!listed.isEmpty()) {
            Device other = listed.get(0);
            found.put(
                    device.position(),
                    "The new device in " + device.place() + ", could refer to the existing device " + other.id()
                            + other.owner()
                                    .map(owner -> ", which belongs to " + owner)
                                    .orElse("")
                            + (listed.size() > 1 ? ", or " + (listed.size() - 1) + " more" : "")
                            + ". If they are the same device, use that spelling, or run `masa device join` after the import.");
        }
    }

    private boolean isFull() {
        return found.size() > NAMED;
    }

    private static long hash(String key) {
        long hash = EMPTY;
        for (int at = 1; at < key.length(); at++) {
            hash = extend(hash, key.charAt(at));
        }
        return hash;
    }

    private static long extend(long hash, char next) {
        long mixed = (hash ^ next) * 0x9e3779b97f4a7c15L;
        return mixed ^ (mixed >>> 29);
    }
}
