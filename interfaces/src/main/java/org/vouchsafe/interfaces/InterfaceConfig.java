package org.vouchsafe.interfaces;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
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
     * Whether a file is meant as such a configuration: it starts as JSON or XML does, and names the module
     * ietf-interfaces. It may be broken. A vendor's own syntax is not.
     */
    public static boolean isYang(Bytes file) {
        // Without its zeros, UTF-16 is recognized too, so that it is refused and not passed on.
        String text = new String(file.toArray(), ISO_8859_1).replace("\0", "");
        return JSON_OR_XML.matcher(text).lookingAt() && MODULE.matcher(text).find();
    }

    /**
     * Reads and checks JSON (RFC 7951) or XML. Several top-level nodes in XML lie in NETCONF's {@code config} or
     * RESTCONF's {@code data}.
     *
     * @throws MalformedException with the path of the first node that is wrong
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
     * The file's top-level nodes of other modules, such as {@code ietf-system:system}. They were not checked, and
     * neither {@link #json} nor {@link #xml} has them. Where an XML namespace tells no module, the name is
     * <code>{namespace}name</code>.
     */
    public List<String> otherNodes() {
        return otherNodes;
    }

    /** The {@code interfaces} node, with each value in its canonical form. */
    public Bytes json() {
        return Constraints.write(root, Encoding.JSON);
    }

    /** The same in XML, with {@code interfaces} as the root. */
    public Bytes xml() {
        return Constraints.write(root, Encoding.XML);
    }
}
