package org.vouchsafe.masa.inspection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

/** Finds an artifact's bytes in a file, however they were pasted there: raw, or as PEM, base64 or a hex dump. */
public final class Dumps {
    public static final int MAX_FILE_BYTES = 8 * Artifact.MAX_BYTES;
    /** A line of xxd or hexdump -C: an offset, up to 16 octets, and perhaps the same as characters. */
    private static final Pattern XXD =
            Pattern.compile("\\s*\\p{XDigit}{4,8}:\\s+((?:\\p{XDigit}{2,4}+ ?){1,16})(?: .*)?");

    private static final Pattern CANONICAL =
            Pattern.compile("\\s*\\p{XDigit}{4,8}(?: {2,3}((?:\\p{XDigit}{2} {0,2}){1,16})(?: .*|\\|.*)?)?");

    /** What a copy from a ticket or a chat leaves around the text. */
    private static final Pattern FENCED = Pattern.compile("```\\w*+\\R(.*)```", Pattern.DOTALL);

    private Dumps() {}

    public static Bytes read(Path file) {
        Bytes content = LocalFiles.read(file, MAX_FILE_BYTES);
        try {
            return unwrap(content);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }

    /** Content that is none of these is given back as it is. */
    public static Bytes unwrap(Bytes content) {
        String whole = TextFiles.decode(content).strip();
        Matcher fenced = FENCED.matcher(whole);
        String text = fenced.matches() ? fenced.group(1).strip() : whole;
        if (text.startsWith("{") || Jws.isCompact(Bytes.utf8(text))) {
            return TextFiles.encodingOf(content).equals(UTF_8) && content.at(0) == '{' ? content : Bytes.utf8(text);
        }
        if (KeyFiles.recognizes(content) && !isCose(content)) {
            List<Pem.Block> blocks = KeyFiles.blocks(content);
            return blocks.size() == 1 && !blocks.get(0).label().contains("CERTIFICATE")
                    ? blocks.get(0).content()
                    : content;
        }
        String bare = TextFiles.withoutSpace(text);
        String hex = columns(text, XXD)
                .or(() -> columns(text, CANONICAL))
                .orElseGet(() -> bare.replaceAll("^h'|'$|0[xX]|[:,]", ""));
        if (hex.length() % 2 == 0 && hex.matches("\\p{XDigit}++")) {
            return Bytes.fromHex(hex);
        }
        return bare.matches("[\\w+/-]++={0,2}") && bare.replace("=", "").length() % 4 != 1
                ? Bytes.fromBase64(bare)
                : content;
    }

    /**
     * A COSE artifact may have PEM text in a field. Its first bytes survive a mistaken conversion to text, so they
     * alone do not prove that it is COSE.
     */
    private static boolean isCose(Bytes content) {
        if (!Format.detect(content).equals(Optional.of(Format.COSE))) {
            return false;
        }
        return !Bytes.utf8(new String(content.toArray(), UTF_8)).equals(content);
    }

    private static Optional<String> columns(String text, Pattern layout) {
        List<Matcher> lines = text.lines()
                .filter(line -> !line.isBlank())
                .map(layout::matcher)
                .toList();
        return lines.size() > 1
                        && lines.stream().allMatch(Matcher::matches)
                        && lines.get(0).group(1) != null
                ? Optional.of(lines.stream()
                        .map(line -> Objects.toString(line.group(1), ""))
                        .collect(joining())
                        .replace(" ", ""))
                : Optional.empty();
    }
}
