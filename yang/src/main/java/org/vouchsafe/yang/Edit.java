package org.vouchsafe.yang;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;

/** A {@link Change} that has no path yet. */
record Edit(Rule rule, Grade grade, String detail) {
    Edit within(String part) {
        return new Edit(rule, grade, part + ": " + detail);
    }

    /** @param data the node of a message where the change is visible, if there is one */
    Change at(String path, Optional<String> data) {
        boolean shows = grade != Grade.EDITORIAL && rule != Rule.CHOICE_RENAMED && rule != Rule.SAME_DATA;
        return new Change(path, detail, rule, grade, shows ? data : Optional.empty());
    }

    /** The edit that added, removed or changed a property. Empty if the property is unchanged. */
    static Stream<Edit> of(String what, Optional<String> before, Optional<String> after, Rule added, Rule otherwise) {
        if (before.equals(after)) {
            return Stream.empty();
        } else if (before.isEmpty()) {
            return Stream.of(added.edit(what + " " + shown(after.orElseThrow()) + " added"));
        }
        return Stream.of(otherwise.edit(what + " " + shown(before.get())
                + after.map(now -> " is now " + shown(now)).orElse(" removed")));
    }

    /** The edits to a property that may be given many times. */
    static Stream<Edit> ofEach(String what, List<String> before, List<String> after, Rule added, Rule removed) {
        return Stream.concat(
                before.stream()
                        .filter(each -> !after.contains(each))
                        .map(each -> removed.edit(what + " " + shown(each) + " removed")),
                after.stream()
                        .filter(each -> !before.contains(each))
                        .map(each -> added.edit(what + " " + shown(each) + " added")));
    }

    static String shown(String value) {
        return value.matches("[\\w.:-]{1,80}") ? value : SafeText.quoted(value);
    }
}
