package org.vouchsafe.server.settings;

import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads a settings file. Every scalar stays text, so that YAML's guesses at types change nothing. */
public final class YamlFile {
    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_VALUES = 50_000;

    private final Path file;
    private final Map<String, Integer> lines = new HashMap<>();
    private int values;

    private YamlFile(Path file) {
        this.file = file;
    }

    public static Fields read(Path file) {
        YamlFile yaml = new YamlFile(file);
        Item top = yaml.parse(TextFiles.decode(LocalFiles.read(file, MAX_BYTES)));
        if (!(top instanceof Item.Members || top instanceof Item.Null)) {
            throw new MalformedException(file + ": settings must be written as \"name: value\", one per line");
        }
        return new Fields(
                top instanceof Item.Members members ? members : Item.Members.NONE,
                "",
                new Source(Optional.of(file), yaml.lines));
    }

    private Item parse(String text) {
        try {
            Node top = new Yaml(new LoaderOptions()).compose(new StringReader(text));
            return top == null ? new Item.Null() : item(top, "", 0);
        } catch (MarkedYAMLException e) {
            String hint = text.contains("\t") ? ". Indent with spaces, not tabs" : "";
            throw fault(e.getProblemMark().getLine() + 1, "invalid YAML: " + SafeText.of(e.getProblem()) + hint);
        } catch (YAMLException | IllegalArgumentException e) {
            throw new MalformedException(
                    file + " is not valid YAML: " + SafeText.of(String.valueOf(e.getMessage())), e);
        }
    }

    private Item item(Node node, String path, int depth) {
        if (depth > Item.MAX_DEPTH || ++values > MAX_VALUES) {
            throw fault(line(node), "the settings are nested too deeply, or have too many values");
        }
        if (node instanceof ScalarNode scalar) {
            if (scalar.getValue().contains("\ufffd")) {
                throw fault(line(node), "this is not UTF-8 text. Save the file as UTF-8");
            }
            return scalar.getTag().equals(Tag.NULL) ? new Item.Null() : Item.of(scalar.getValue());
        } else if (node instanceof SequenceNode sequence) {
            return new Item.Array(sequence.getValue().stream()
                    .map(each -> item(each, path, depth + 1))
                    .toList());
        }
        Map<Item, Item> members = new LinkedHashMap<>();
        for (NodeTuple member : ((MappingNode) node).getValue()) {
            if (!(member.getKeyNode() instanceof ScalarNode key)) {
                throw fault(line(node), "a setting's name must be a plain word");
            }
            lines.put(path + key.getValue(), line(key));
            Item value = item(member.getValueNode(), path + key.getValue() + ".", depth + 1);
            if (members.put(Item.of(key.getValue()), value) != null) {
                throw fault(line(key), SafeText.of(path + key.getValue()) + " is set twice. Remove one");
            }
        }
        return new Item.Members(members);
    }

    private static int line(Node node) {
        return node.getStartMark().getLine() + 1;
    }

    private MalformedException fault(int line, String what) {
        return new MalformedException(file + " line " + line + ": " + what);
    }
}
