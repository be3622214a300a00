package org.vouchsafe.yang;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The changes from one revision of a module to another, and what follows from them. */
public final class Comparison {
    private final Schema older;
    private final Schema newer;
    private final Grade whole;
    private final List<Change> changes;
    private final List<Change> rejections;

    private Comparison(Schema older, Schema newer, Grade whole, List<Change> changes, List<Change> rejections) {
        this.older = older;
        this.newer = newer;
        this.whole = whole;
        this.changes = changes;
        this.rejections = rejections;
    }

    /**
     * Compares two revisions in full. If {@code trustDescriptions} is set, a changed description is assumed not to
     * change the meaning.
     */
    public static Comparison of(Schema older, Schema newer, boolean trustDescriptions) {
        TextRules texts = new TextRules(new Annotations(older, newer), trustDescriptions);
        List<Change> changes = Stream.concat(
                        new HeaderRules(older, newer).changes(), TreeWalk.changes(older, newer, texts).stream())
                .toList();
        List<Change> rejections = changes.stream()
                .filter(change -> change.rule().widens() && change.dataPath().isPresent())
                .toList();
        return new Comparison(older, newer, Grade.worst(changes.stream().map(Change::grade)), changes, rejections);
    }

    /** Adds the SIDs that changed. They affect the verdict, but not the module's version. */
    public Comparison withSids(SidFile before, SidFile after) {
        before.requireFor(older);
        after.requireFor(newer);
        List<Change> all =
                Stream.concat(changes.stream(), before.changesTo(after)).toList();
        return new Comparison(older, newer, whole, all, rejections);
    }

    /** Keeps only the changes that are visible in messages (comparison section 1.1). */
    public Comparison onTheWire() {
        return filtered(change -> change.dataPath().isPresent(), change -> true);
    }

    /**
     * Keeps what matters to a device that uses these nodes (comparison section 8.2).
     *
     * @param nodes names or paths in the old revision
     */
    public Comparison narrowedTo(List<String> nodes) {
        Selection selection = Selection.of(nodes, older);
        return filtered(selection::isAffectedBy, selection::meets);
    }

    public List<Change> changes() {
        return changes;
    }

    /** The worst grade among the {@link #changes}. */
    public Grade verdict() {
        return Grade.worst(changes.stream().map(Change::grade));
    }

    /** The worst grade in the whole module, however the comparison was narrowed. Its version follows this. */
    public Grade moduleVerdict() {
        return whole;
    }

    /** The changes that allow a message which a strict reader of the old revision rejects. */
    public List<Change> rejections() {
        return rejections;
    }

    /** The places where the new revision's dates, labels and markers misstate its relation to the old revision. */
    public List<Finding> findings() {
        return new Succession(older, newer, whole).findings();
    }

    private Comparison filtered(Predicate<Change> kept, Predicate<Change> met) {
        return new Comparison(
                older,
                newer,
                whole,
                changes.stream().filter(kept).toList(),
                rejections.stream().filter(met).toList());
    }
}
