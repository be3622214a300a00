package org.vouchsafe.server.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jvnet.mimepull.MIMEConfig;
import org.jvnet.mimepull.MIMEMessage;
import org.jvnet.mimepull.MIMEParsingException;
import org.jvnet.mimepull.MIMEPart;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;

/** What a browser has posted. An empty field counts as absent. */
final class Form {
    static final Form NONE = new Form(Map.of(), Map.of());
    static final int MAX_FILE_BYTES = 8 << 20;

    /** A file comes back from a preview as base64. */
    static final int MAX_BYTES = MAX_FILE_BYTES * 3 / 2;

    private static final int MAX_FIELDS = 50;
    private static final Pattern BOUNDARY = Pattern.compile("(?i);\\s*boundary=\"?([^\";]{1,70})");
    private static final Pattern UNENCODED = Pattern.compile("(?i)binary|[78]bit");
    private static final Pattern NAME = Pattern.compile("; ?name=\"([\\w-]{1,64})\"(; ?filename=)?");

    private final Map<String, String> texts;
    private final Map<String, Bytes> files;

    private Form(Map<String, String> texts, Map<String, Bytes> files) {
        this.texts = texts;
        this.files = files;
    }

    static Form read(String contentType, Bytes body) {
        Matcher boundary = BOUNDARY.matcher(contentType);
        return boundary.find()
                ? multipart(body, boundary.group(1))
                : new Form(textsOf(Incoming.form(new String(body.toArray(), UTF_8))), Map.of());
    }

    static Map<String, String> textsOf(Item.Members members) {
        Map<String, String> texts = new LinkedHashMap<>();
        members.map().forEach((name, value) -> texts.put(name.asText("a name"), value.asText("a value")));
        return texts;
    }

    Map<String, String> texts() {
        return texts;
    }

    Map<String, Bytes> files() {
        return files;
    }

    /** Refuses a form unless its CSRF token was derived from this secret. */
    void requireFrom(String secret) {
        if (!MessageDigest.isEqual(
                texts.getOrDefault("csrf", "").getBytes(UTF_8), proofOf(secret).getBytes(UTF_8))) {
            throw new HttpError(
                    403, "this form is out of date, or came from another site. Go back, reload the page and try again");
        }
    }

    static String proofOf(String secret) {
        return Bytes.utf8("csrf " + secret).sha256().base64Url();
    }

    private static Form multipart(Bytes body, String boundary) {
        Matcher delimiters =
                Pattern.compile("--" + boundary, Pattern.LITERAL).matcher(new String(body.toArray(), ISO_8859_1));
        if (delimiters.results().skip(MAX_FIELDS + 1).findAny().isPresent()) {
            throw new MalformedException("the form has more than " + MAX_FIELDS + " fields");
        }
        MIMEConfig inMemory = new MIMEConfig();
        inMemory.setMemoryThreshold(-1);
        Form form = new Form(new LinkedHashMap<>(), new HashMap<>());
        try (MIMEMessage message = new MIMEMessage(new ByteArrayInputStream(body.toArray()), boundary, inMemory)) {

            for (MIMEPart part : message.getAttachments()) {
                // RFC 7578 section 4.7. For an encoding that it does not know, the library gives null as the content.
                if (!UNENCODED.matcher(part.getContentTransferEncoding()).matches()) {
                    throw new MalformedException(
                            "a form's field cannot have a Content-Transfer-Encoding such as base64");
                }
                form.add(
                        String.valueOf(part.getHeader("Content-Disposition")),
                        part.read().readAllBytes());
            }
        } catch (IOException | MIMEParsingException e) {
            throw new MalformedException("the form data is incomplete or malformed", e);
        }
        return form;
    }

    private void add(String disposition, byte[] content) {
        Matcher name = NAME.matcher(disposition);
        if (!name.find() || content.length == 0) {
            return;
        }
        if (name.group(2) == null) {
            texts.put(name.group(1), new String(content, UTF_8));
        } else {
            files.put(name.group(1), Bytes.of(content));
        }
    }
}
