package org.vouchsafe.masa.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.StoreException;
import org.vouchsafe.testing.TestClock;

/** The bounds on incidents, and their way out when the store is what fails. */
class IncidentStoreTest {
    private final List<Item.Members> told = new ArrayList<>();
    private Database database;
    private Incidents incidents;
    private IncidentKind noisy;

    @BeforeEach
    void open(@TempDir Path folder) {
        database = new Database(Database.embedded(folder.resolve("store")), Masa.SCHEMA);
        incidents = new Incidents(database, new TestClock(), view -> told.add(view.item()));
        noisy = kind("noisy");
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void aFloodOfOneKindSharesAnIncidentAndBuriesNoOther() {
        IntStream.range(0, 2000)
                .forEach(each -> incidents.report(noisy, "client " + each, "noise", Optional.of("S" + each)));
        incidents.report(kind("rare"), "key", "news", Optional.empty());

        List<Item.Members> all = all();

        assertThat(all)
                .hasSizeBetween(26, 27)
                .anyMatch(incident -> JsonMembers.text(incident, "category").equals("rare"));
        assertThat(all.stream()
                        .mapToLong(incident -> Long.parseLong(JsonMembers.text(incident, "events")))
                        .sum())
                .isEqualTo(2001);
        assertThat(incidents.latestChange()).isLessThan(30);
        assertThat(all)
                .allSatisfy(incident -> assertThat(
                                incident.require("resources").asArray("them").size())
                        .isLessThanOrEqualTo(20));
    }

    @Test
    void onlyTheLatestClearedOnesAreKept() {
        incidents.report(noisy, "old and open", "noise", Optional.empty());
        for (int round = 0; round < 55; round++) {
            for (Optional<String> fault : List.of(Optional.of("noise"), Optional.<String>empty())) {
                IntStream.range(0, 20).forEach(each -> incidents.observe(noisy, "subject " + each, fault));
                incidents.flush();
            }
        }

        assertThat(all())
                .hasSize(1001)
                .anyMatch(incident -> JsonMembers.text(incident, "source").equals("old and open"));
        assertThat(incidents.changesAfter(0).get(0).number()).isEqualTo(incidents.latestChange() - 999);
    }

    @Test
    void oneOfAKindThatIsNoLongerDefinedIsListedAndResolved() {
        incidents.report(noisy, "subject", "noise", Optional.empty());
        incidents.flush();
        incidents = new Incidents(database, new TestClock(), view -> {});

        assertThat(all()).hasSize(1);
        assertThat(JsonMembers.text(incidents.resolve(1, false).item(), "status"))
                .isEqualTo("cleared");
    }

    @Test
    void whileTheStoreFailsAnIncidentIsToldOnceAndStoredLater() {
        database.change(sql -> sql.update("ALTER TABLE incident_counter RENAME TO hidden"));
        incidents.report(noisy, "store", "it fails", Optional.empty());

        assertThatThrownBy(incidents::flush).isInstanceOf(StoreException.class);
        assertThatThrownBy(incidents::flush).isInstanceOf(StoreException.class);

        assertThat(told).hasSize(1);
        assertThat(incidents.openCount(noisy)).isOne();
        database.change(sql -> sql.update("ALTER TABLE hidden RENAME TO incident_counter"));
        assertThat(all()).hasSize(1);
    }

    private IncidentKind kind(String name) {
        return incidents.define(new IncidentKind(
                name,
                name,
                IncidentKind.Type.FAULT,
                IncidentKind.Priority.LOW,
                true,
                "Wait.",
                incident -> IncidentKind.Diagnosis.over("Fine.")));
    }

    private List<Item.Members> all() {
        return Page.all(page -> incidents.list(Optional.empty(), page))
                .map(JsonBuilder::item)
                .toList();
    }
}
