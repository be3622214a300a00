package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Finds the encoded values in a certificate or key file, whatever text or encoding people and programs have wrapped
 * them in.
 */
final class SavedFile {
    /** The label for a Java key store, which is not ASN.1 and has no PEM form. */
    static final String JKS = "JKS";

    private static final String JKS_MAGIC = "feedfeed";
    private static final String JCEKS_MAGIC = "cececece";
    /** The limit on nested encodings, such as PEM inside base64 inside JSON inside base64. */
    private static final int MAX_LAYERS = 3;
    /** The start of a version 3 certificate in hexadecimal. A shorter pattern could also match a list of numbers. */
    private static final Pattern HEX_CERTIFICATE = Pattern.compile("3082....30(81..|82....)a003020102[0-9a-f]*+");

    /** How the base64 of DER starts, and how the base64 of PEM starts. */
    private static final Pattern BASE64_START = Pattern.compile("MII|LS0tLS1");

    private static final Pattern PEM_END = Pattern.compile(PastedText.END);
    private static final String NO_BEGIN = "a PEM block has no BEGIN line. Copy the complete block again";

    private SavedFile() {}

    /** Returns at least one block. A value without a label gets the label that it would have in PEM. */
    static List<Pem.Block> blocks(Bytes content) {
        return blocks(content, MAX_LAYERS);
    }

    static boolean recognizes(Bytes start) {
        if (magic(start).matches("308[0-4].*") || isJavaStore(start) || Mangling.isRecoded(start)) {
            return true;
        }
        String saved = TextFiles.decode(start).stripLeading();
        String text = PastedText.plain(PastedText.withoutUnfinishedEscape(saved));
        boolean json = saved.startsWith("{") || saved.startsWith("[");
        if (text.contains(PastedText.BEGIN)) {
            return json || !PastedText.isCsvCell(saved);
        }
        return hex(text).isPresent()
                || ((json || !BareBase64.isCsvCell(text)) && !bare(text).isEmpty());
    }

    private static List<Pem.Block> blocks(Bytes content, int layers) {
        if (isJavaStore(content)) {
            return List.of(javaStore(content));
        }
        if (Mangling.isRecoded(content)) {
            throw Mangling.fault("its bytes were decoded as text, such as UTF-8, and saved again");
        }
        if (DerValues.startIn(content)) {
            return DerValues.split(content);
        }
        String saved = TextFiles.decode(content);
        String text = PastedText.plain(saved);
        PastedText.requireOneMessage(saved);
        if (text.contains(PastedText.BEGIN)) {
            return inPem(text);
        }
        List<Bytes> inner = hex(text).map(List::of).orElseGet(() -> bare(text));
        if (inner.isEmpty() || layers == 0) {
            throw new MalformedException(describeUnrecognized(content, text));
        }
        List<Pem.Block> blocks = new ArrayList<>();
        inner.forEach(each -> blocks.addAll(blocks(each, layers - 1)));
        return blocks;
    }

    /** Refuses a block without a BEGIN line, which would otherwise be skipped as text between the other blocks. */
    private static List<Pem.Block> inPem(String text) {
        List<Pem.Block> blocks = Pem.decode(PastedText.withoutPunctuation(text));
        if (PEM_END.matcher(text).results().count() > blocks.size()) {
            throw new MalformedException(NO_BEGIN);
        }
        return blocks;
    }

    private static List<Bytes> bare(String text) {
        return BareBase64.in(text).stream().filter(SavedFile::isMaterial).toList();
    }

    private static boolean isMaterial(Bytes decoded) {
        return DerValues.isPlausible(decoded)
                || isJavaStore(decoded)
                || TextFiles.decode(decoded).contains(PastedText.BEGIN)
                || BASE64_START.matcher(TextFiles.decode(decoded)).lookingAt();
    }

    private static Optional<Bytes> hex(String text) {
        if (!text.stripLeading().startsWith("30") && !text.stripLeading().startsWith("0x30")) {
            return Optional.empty();
        }
        String digits = TextFiles.withoutSpace(text).toLowerCase(Locale.ROOT).replaceAll("0x|[:,]", "");
        if (!HEX_CERTIFICATE.matcher(digits).matches()) {
            return Optional.empty();
        }
        return Optional.of(Bytes.fromHex(digits.substring(0, digits.length() & ~1)));
    }

    private static boolean isJavaStore(Bytes content) {
        return magic(content).equals(JKS_MAGIC) || magic(content).equals(JCEKS_MAGIC);
    }

    /** Opening JCEKS would deserialize Java objects. */
    private static Pem.Block javaStore(Bytes content) {
        if (magic(content).equals(JCEKS_MAGIC)) {
            throw new MalformedException("this is a JCEKS key store, which is not supported. Convert it:"
                    + " keytool -importkeystore -srckeystore FILE -destkeystore store.p12 -deststoretype PKCS12");
        }
        return new Pem.Block(JKS, content);
    }

    private static String describeUnrecognized(Bytes content, String text) {
        if (TextFiles.withoutSpace(text).isEmpty()) {
            return "the input is empty";
        }
        if (magic(content).equals("504b0304") || magic(content).startsWith("1f8b")) {
            return "this is an archive. Unpack it, and use the certificate or key files that it contains";
        }
        if (text.contains(PastedText.END)) {
            return NO_BEGIN;
        }
        return "the input is not PEM, DER, PKCS#7, PKCS#12 or JKS, nor base64 of one of them";
    }

    private static String magic(Bytes content) {
        return content.slice(0, Math.min(4, content.length())).hex();
    }
}
