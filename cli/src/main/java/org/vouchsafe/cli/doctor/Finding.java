package org.vouchsafe.cli.doctor;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * One result of a check.
 *
 * @param caution what the fix can break; it is printed before the steps
 * @param fix the steps, in order
 */
record Finding(Status status, String message, Optional<String> caution, List<Step> fix) {
    enum Status {
        OK,
        NOTE,
        UNSAFE,
        NOT_CHECKED,
        SKIPPED
    }

    /** An instruction, with the shell command or the part of masa.yaml that carries it out, if there is one. */
    record Step(String text, Optional<String> command, Optional<Item.Members> settings) {}

    static Finding of(Status status, String message) {
        return new Finding(status, message, Optional.empty(), List.of());
    }

    static Finding unsafe(String message) {
        return of(Status.UNSAFE, message);
    }

    static Finding note(String message) {
        return of(Status.NOTE, message);
    }

    Finding caution(String text) {
        return new Finding(status, message, Optional.of(text), fix);
    }

    Finding step(String text) {
        return with(new Step(text, Optional.empty(), Optional.empty()));
    }

    /** The command's variable parts have to be {@linkplain ShellText#quote quoted} already. */
    Finding run(String text, String command) {
        return with(new Step(text, Optional.of(command), Optional.empty()));
    }

    /** Adds a step that sets values in a section of masa.yaml, given by its path from the top. */
    Finding configure(JsonBuilder values, String... section) {
        Item.Members nested = values.item();
        for (int i = section.length - 1; i >= 0; i--) {
            nested = Item.Members.NONE.with(section[i], nested);
        }
        return with(new Step(
                "Merge this into masa.yaml, keeping the settings that are there, and restart the server:",
                Optional.empty(),
                Optional.of(nested)));
    }

    private Finding with(Step step) {
        return new Finding(
                status,
                message,
                caution,
                Stream.concat(fix.stream(), Stream.of(step)).toList());
    }
}
