package org.vouchsafe.masa.transparency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("C2SP signed-note and tlog-checkpoint")
class LogKeyTest {
    private static final String EXAMPLE_KEY = "example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k";
    private static final String EXAMPLE_SIGNATURE =
            "— example.com/foo Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfXppzi2ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=\n";

    private final SigningKey signer = SigningKey.generate(KeyType.ED25519);
    private final LogKey key = new LogKey("log", signer.publicKey());
    private final Checkpoint checkpoint = new Checkpoint("log", 7, Bytes.EMPTY.sha256());

    @Test
    @DisplayName("the specification's example verifies, and no longer with its text or its key's id changed")
    void example() {
        LogKey example = LogKey.parse(EXAMPLE_KEY);
        assertThat(example).hasToString(EXAMPLE_KEY);
        assertThat(example.textOf("This is an example message.\n\n" + EXAMPLE_SIGNATURE))
                .isEqualTo("This is an example message.\n");
        assertThatThrownBy(() -> example.textOf("This is another message.\n\n" + EXAMPLE_SIGNATURE))
                .isInstanceOf(VerificationException.class);
        assertThatThrownBy(() -> LogKey.parse(EXAMPLE_KEY.replace("530d", "530e")))
                .isInstanceOf(MalformedException.class);
    }

    @Test
    @DisplayName("a checkpoint is the origin, the size and the root; the signatures of unknown keys are ignored")
    void format() {
        String note = key.sign(checkpoint, signer);
        assertThat(note).startsWith("log\n7\n47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=\n\n— log ");
        assertThat(key.open(note + EXAMPLE_SIGNATURE)).isEqualTo(checkpoint);
    }

    @Test
    @DisplayName("one that is altered, signed by another key or of another origin is refused")
    void refused() {
        SigningKey other = SigningKey.generate(KeyType.ED25519);
        for (String note : List.of(
                key.sign(checkpoint, signer).replace("\n7\n", "\n8\n"),
                key.sign(checkpoint, other),
                new LogKey("log", other.publicKey()).sign(checkpoint, other),
                key.sign(new Checkpoint("elsewhere", 7, checkpoint.root()), signer))) {
            assertThatThrownBy(() -> key.open(note)).isInstanceOf(VerificationException.class);
        }
    }
}
