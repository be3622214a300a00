package org.vouchsafe.masa.transparency;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The Ed25519 key that verifies a log's checkpoints, as C2SP's signed-note has it. Its name is the log's origin. */
public record LogKey(String name, VerifyingKey key) {
    private static final Bytes ED25519 = Bytes.fromHex("01");
    private static final Bytes SPKI_PREFIX = Bytes.fromHex("302a300506032b6570032100");
    private static final String DASH = "\u2014 ";

    public LogKey {
        if (!name.matches("[!-*,-~]{1,255}") || !key.type().equals(Optional.of(KeyType.ED25519))) {
            throw new MalformedException("a log key must be Ed25519, and its name must have no space or plus sign");
        }
    }

    /** Reads a verifier key: {@code NAME+ID+BASE64}. */
    public static LogKey parse(String text) {
        String[] parts = text.strip().split("\\+", 3);
        Bytes typed = parts.length == 3 ? Bytes.fromBase64(parts[2]) : Bytes.EMPTY;
        return Optional.of(typed)
                .filter(bytes -> bytes.length() == 33 && bytes.slice(0, 1).equals(ED25519))
                .map(bytes -> new LogKey(parts[0], VerifyingKey.parse(SPKI_PREFIX.concat(bytes.slice(1, 33)))))
                .filter(found -> found.id().hex().equals(parts[1]))
                .orElseThrow(() -> new MalformedException(SafeText.quoted(text) + " is not a log's verifier key"));
    }

    /**
     * The checkpoint in a signed note. Others' signatures, such as witnesses', are ignored.
     *
     * @throws VerificationException unless this key signed it
     */
    public Checkpoint open(String note) {
        Checkpoint checkpoint = Checkpoint.parse(textOf(note));
        if (!checkpoint.origin().equals(name)) {
            throw new VerificationException(
                    "the checkpoint belongs to another log, " + SafeText.quoted(checkpoint.origin()));
        }
        return checkpoint;
    }

    @Override
    public String toString() {
        return name + "+" + id().hex() + "+" + ED25519.concat(key.bits()).base64();
    }

    String sign(Checkpoint checkpoint, SigningKey signer) {
        return checkpoint.text() + "\n" + DASH + name + " "
                + id().concat(signer.sign(Bytes.utf8(checkpoint.text()))).base64() + "\n";
    }

    /** The text of a note that this key signed. An editor may have changed the line endings. */
    String textOf(String saved) {
        String note = saved.strip().replace("\r\n", "\n");
        int gap = note.lastIndexOf("\n\n");
        if (gap < 0) {
            throw new MalformedException("this is not a signed checkpoint");
        }
        String text = note.substring(0, gap + 1);
        String ours = DASH + name + " ";
        List<Bytes> signatures = note.substring(gap + 2)
                .lines()
                .filter(line -> line.startsWith(ours))
                .limit(16)
                .map(line -> Bytes.fromBase64(line.substring(ours.length()).strip()))
                .filter(signature ->
                        signature.length() > 4 && signature.slice(0, 4).equals(id()))
                .toList();
        if (signatures.isEmpty()
                || !signatures.stream()
                        .allMatch(each -> key.verifies(
                                SignatureAlgorithm.EDDSA, Bytes.utf8(text), each.slice(4, each.length())))) {
            throw new VerificationException("the checkpoint is not signed by the key of " + name);
        }
        return text;
    }

    private Bytes id() {
        return Bytes.utf8(name + "\n")
                .concat(ED25519)
                .concat(key.bits())
                .sha256()
                .slice(0, 4);
    }
}
