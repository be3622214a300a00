package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Finds the encoded values in a file of certificates or keys, under whatever people and programs put around them. */
final class SavedFile {
    /** The label of a Java key store, which is no ASN.1 and has no PEM form of its own. */
    static final String JKS = "JKS";

    private static final String JKS_MAGIC = "feedfeed";
    private static final String JCEKS_MAGIC = "cececece";
    /** Such as PEM, in base64, in JSON, in base64. */
    private static final int MAX_LAYERS = 3;
    /** The start of a version 3 certificate. Less of it could be the start of a list of numbers. */
    private static final Pattern HEX_CERTIFICATE = Pattern.compile("3082....30(81..|82....)a003020102[0-9a-f]*+");

    /** Of DER, and of PEM. */
    private static final Pattern BASE64_START = Pattern.compile("MII|LS0tLS1");

    private static final Pattern PEM_END = Pattern.compile(PastedText.END);
    private static final String NO_BEGIN = "a PEM block has no BEGIN line. Copy it again, whole";

    private SavedFile() {}

    /** At least one. A value that came without a label gets the one that PEM would give it. */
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
            return json || !PastedText.isCellOfSheet(saved);
        }
        return hex(text).isPresent()
                || ((json || !BareBase64.isCellOfSheet(text)) && !bare(text).isEmpty());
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
            throw new MalformedException(whatItIsNot(content, text));
        }
        List<Pem.Block> blocks = new ArrayList<>();
        inner.forEach(each -> blocks.addAll(blocks(each, layers - 1)));
        return blocks;
    }

    /** The remains of a block would pass for words between the others. */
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
            throw new MalformedException("it is a JCEKS store. Convert it: keytool -importkeystore -srckeystore FILE"
                    + " -destkeystore store.p12 -deststoretype PKCS12");
        }
        return new Pem.Block(JKS, content);
    }

    private static String whatItIsNot(Bytes content, String text) {
        if (TextFiles.withoutSpace(text).isEmpty()) {
            return "it is empty";
        }
        if (magic(content).equals("504b0304") || magic(content).startsWith("1f8b")) {
            return "it is an archive. Unpack it, and give the certificates or keys that it holds";
        }
        if (text.contains(PastedText.END)) {
            return NO_BEGIN;
        }
        return "it is not PEM, DER, PKCS#7, PKCS#12 or JKS, nor base64 of one of them";
    }

    private static String magic(Bytes content) {
        return content.slice(0, Math.min(4, content.length())).hex();
    }
}
