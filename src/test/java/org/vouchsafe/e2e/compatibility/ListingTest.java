package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@DisplayName("A listing")
class ListingTest {
    private static final List<String> RELEASED = List.of("masa serve | --port", "masa serve | requires --dir");

    private final Facts today = new Facts();
    private Listing listing;

    @BeforeEach
    void write(@TempDir Path folder) throws IOException {
        listing = new Listing(Files.write(folder.resolve("commands.txt"), RELEASED));
    }

    @Test
    void namesWhatIsGoneAndSaysWhatToDo() {
        assertThatThrownBy(() -> listing.hold(today))
                .hasMessageContainingAll("gone or changed: masa serve | --port", "Put back", "CONTRIBUTING.md");
    }

    @Test
    void refusesANewRequirementOfAReleasedSubject() {
        today.offers("masa serve", "--port");
        today.requires("masa serve", "--host");

        assertThatThrownBy(() -> listing.hold(today))
                .hasMessageContaining("newly required: masa serve | requires --host");
    }

    @Test
    void allowsAdditionsAndLiftedRequirementsWithoutChanging() throws IOException {
        today.offers("masa serve", "--port");
        today.offers("masa serve", "--host");
        today.requires("masa export", "--out");

        listing.check(today);

        assertThat(Files.readAllLines(listing.file())).isEqualTo(RELEASED);
    }

    @Test
    void appendsInOrderAndRemovesNothing() throws IOException {
        today.offers("masa serve", "--host");

        listing.append(today);

        assertThat(Files.readAllLines(listing.file()))
                .containsExactly("masa serve | --host", RELEASED.get(0), RELEASED.get(1));
    }
}
