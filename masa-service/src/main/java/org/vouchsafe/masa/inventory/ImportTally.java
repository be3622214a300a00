package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.masa.inventory.Importer.Effect;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Report;
import org.vouchsafe.sheets.Rows;

/** What one pass of an import does, and what in that is worth a warning. */
final class ImportTally {
    private static final int PREVIEWED = 20;
    private static final int WARNED = 100;

    /** The rows and certificates that make a new record. */
    final List<ImportedDevice> added = new ArrayList<>();

    private final Report report;
    private final Map<Effect, Integer> counts = new EnumMap<>(Effect.class);
    private final List<Device> preview = new ArrayList<>();
    private final List<String> twins = new ArrayList<>();
    private final Rows withoutOwner = new Rows();
    private final Rows stillBlocked = new Rows();
    private int firstOwner;
    private int ownerless;
    private int blocked;
    private int moreTwins;

    ImportTally(Report report) {
        this.report = report;
    }

    /** For the rows that share a label. */
    void add(List<ImportedDevice> rows, Merger merger) {
        List<Merger.Step> steps = merger.steps();
        for (Merger.Step step : steps) {
            counts.merge(step.effect(), 1, Integer::sum);
            firstOwner += step.givesFirstOwner() ? 1 : 0;
            ownerless += step.after().owner().isEmpty() ? 1 : 0;
            blocked += step.blocks() ? 1 : 0;
            if (preview.size() < PREVIEWED) {
                preview.add(step.after());
            }
        }
        for (String warning : merger.warnings()) {
            if (twins.size() < WARNED) {
                twins.add(warning);
            } else {
                moreTwins++;
            }
        }
        merger.stillBlocked()
                .forEach(row -> stillBlocked.add(row.position(), row.name().serial()));
        ImportedDevice first = rows.get(0);
        if (steps.stream().anyMatch(step -> step.effect() == Effect.ADDED)) {
            added.add(first);
        }
        if (lacksOwner(rows, steps)) {
            withoutOwner.add(first.position(), first.name().serial());
        }
    }

    Importer.Result result(List<String> nearMatches, Optional<Long> id) {
        List<String> warnings = new ArrayList<>();
        withoutOwner
                .warning(
                        "The owner column is empty for some devices",
                        "If they are sold, give every row its owner; an empty cell does not repeat the one above")
                .ifPresent(warnings::add);
        stillBlocked
                .warning(
                        "Blocked devices stay blocked, although the file lists them as not blocked",
                        "Only `masa device unblock` lifts a block")
                .ifPresent(warnings::add);
        warnings.addAll(nearMatches);
        warnings.addAll(twins);
        if (moreTwins > 0) {
            warnings.add(
                    moreTwins
                            + " more devices without an owner have the same serial number as a device that is sold or blocked.");
        }
        return new Importer.Result(counts, firstOwner, ownerless, blocked, preview, report.withWarnings(warnings), id);
    }

    /**
     * In our own export, unsold devices have no owner, which needs no warning. An export is recognized by its headings.
     */
    private boolean lacksOwner(List<ImportedDevice> rows, List<Merger.Step> steps) {
        if (!report.columns().containsKey(Column.OWNER)
                || rows.stream().allMatch(row -> row.owner().isPresent())) {
            return false;
        }
        if (Stream.of(Column.values())
                .filter(column -> !column.describesHardware())
                .allMatch(column -> column.word().equals(report.columns().get(column)))) {
            return false;
        }
        return rows.stream().allMatch(row -> row.owner().isEmpty())
                ? !steps.stream().allMatch(step -> step.after().blocked())
                : steps.stream().anyMatch(step -> step.after().owner().isEmpty());
    }
}
