package org.vouchsafe.interfaces;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.interfaces.internal.Constraints;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.Node;

/**
 * A valid configuration of interfaces: ietf-interfaces and ietf-ip, with the interface extensions and both modules for
 * VLAN sub-interfaces.
 */
public final class InterfaceConfig {
    /** Byte order marks and comments may come first, and JSON may have lost its first brace or be in an array. */
    private static final Pattern JSON_OR_XML = Pattern.compile(
            "[\\s\\xEF\\xBB\\xBF\\xFE\\xFF]*+(?:(?://[^\n]*+|/\\*.*?\\*/)\\s*+){0,64}+(?:[<{\"]|\\[\\s*+\\{)",
            Pattern.DOTALL);

    private static final Pattern MODULE = Pattern.compile("(?<![\\w-])ietf-interfaces(?![\\w-])");

    private final Node root;
    private final List<String> otherNodes;

    private InterfaceConfig(Node root, List<String> otherNodes) {
        this.root = root;
        this.otherNodes = otherNodes;
    }

    /**
     * Whether a file appears to be such a configuration, valid or not: it starts like JSON or XML, and mentions the
     * module ietf-interfaces. Returns false for a vendor's own syntax.
     */
    public static boolean isYang(Bytes file) {
        // Removing zero bytes makes UTF-16 recognizable too, so that it is refused instead of being passed on as vendor
        // syntax.
        String text = new String(file.toArray(), ISO_8859_1).replace("\0", "");
        return JSON_OR_XML.matcher(text).lookingAt() && MODULE.matcher(text).find();
    }

    /**
     * Parses and validates JSON (RFC 7951) or XML. In XML, several top-level nodes must be wrapped in NETCONF's
     * {@code config} or RESTCONF's {@code data} element.
     *
     * @throws MalformedException with the path of the first invalid node
     */
    public static InterfaceConfig read(Bytes file) {
        try {
            Encoding.Contents contents = Encoding.of(file).readDatastore(file);
            return new InterfaceConfig(Constraints.check(contents.root()), contents.otherNodes());
        } catch (DataException e) {
            throw e.malformed();
        }
    }

    /**
     * The names of the file's top-level nodes from other modules, such as {@code ietf-system:system}. They are not
     * validated, and are omitted from {@link #json} and {@link #xml}. If an XML namespace does not identify a module,
     * the name is <code>{namespace}name</code>.
     */
    public List<String> otherNodes() {
        return otherNodes;
    }

    /** The {@code interfaces} node in JSON, with each value in its canonical form. */
    public Bytes json() {
        return Constraints.write(root, Encoding.JSON);
    }

    /** The {@code interfaces} node in XML, as the root element. */
    public Bytes xml() {
        return Constraints.write(root, Encoding.XML);
    }
}
