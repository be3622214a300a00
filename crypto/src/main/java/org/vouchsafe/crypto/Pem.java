package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The textual encoding of RFC 7468. */
public final class Pem {
    private static final String DASHES = "-----";
    private static final String BEGIN = DASHES + "BEGIN ";

    private Pem() {}

    /** One labelled block. */
    public record Block(String label, Bytes content) {}

    public static String encode(String label, Bytes content) {
        return BEGIN + label + DASHES + "\n" + wrapped(content) + DASHES + "END " + label + DASHES + "\n";
    }

    /** Base64 in lines of 64 columns. */
    public static String wrapped(Bytes content) {
        return Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content.toArray()) + "\n";
    }

    /**
     * Returns every block in the text. Other text around the blocks, indentation and the type of line ending are
     * ignored.
     */
    public static List<Block> decode(String text) {
        List<Block> blocks = new ArrayList<>();
        for (int at = text.indexOf(BEGIN); at >= 0; at = text.indexOf(BEGIN, at)) {
            int labelEnd = text.indexOf(DASHES, at + BEGIN.length());
            String label = text.substring(at + BEGIN.length(), labelEnd < 0 ? text.length() : labelEnd);
            int end = labelEnd < 0 ? -1 : text.indexOf(DASHES + "END " + label + DASHES, labelEnd + DASHES.length());
            if (end < 0) {
                throw new MalformedException("the PEM block " + SafeText.quoted(label) + " has no END line");
            }
            String body = text.substring(labelEnd + DASHES.length(), end);
            if (body.contains("DEK-Info:")) {
                throw new MalformedException(
                        "the key is encrypted in OpenSSL's legacy format. Convert it: openssl pkcs8 -topk8");
            }
            try {
                blocks.add(new Block(label, Bytes.fromBase64(TextFiles.withoutSpace(body))));
            } catch (MalformedException e) {
                throw e.within("the PEM block " + SafeText.quoted(label));
            }
            at = end;
        }
        return blocks;
    }
}
