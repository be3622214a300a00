package org.vouchsafe.yang;

import java.util.List;

/** The annotations directly under a statement, and those that it shares with its typedefs or groupings. */
record Marks(Statement holder, List<Marks> shared) {
    List<Statement> own() {
        return holder.children().stream()
                .filter(child -> Extensions.MARKS.containsKey(child.keyword()))
                .toList();
    }
}
