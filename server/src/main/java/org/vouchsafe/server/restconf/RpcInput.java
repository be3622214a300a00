package org.vouchsafe.server.restconf;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.YangEncoding;

/** A node of an RPC's input (RFC 8040 section 3.6.1), which reads the same from either encoding. */
sealed interface RpcInput {
    int MAX_BYTES = 64 * 1024;

    /** Reads the {@code input} node. A missing body is treated as empty input. */
    static RpcInput read(Incoming request, YangModule module) {
        Bytes body = request.body(MAX_BYTES);
        if (body.length() == 0) {
            return new InJson(module, "input", Item.Members.NONE);
        }
        YangEncoding encoding = YangEncoding.named(request.mediaType())
                .orElseThrow(() -> new HttpError(
                        415,
                        "the Content-Type must be " + YangEncoding.JSON.mediaType() + " or "
                                + YangEncoding.XML.mediaType()));
        try {
            return encoding == YangEncoding.XML
                    ? InXml.root(module, Xml.read(body))
                    : InJson.root(module, Json.read(body));
        } catch (MalformedException e) {
            throw new HttpError(400, requireNonNull(e.getMessage())).tagged("malformed-message");
        }
    }

    /** The names of the node's children. A child from another module has a qualified name. */
    List<String> names();

    /** The entries of a list or a leaf-list. */
    List<RpcInput> entries(String name);

    Optional<RpcInput> leaf(String name);

    /** Its value as a string. */
    String text();

    /** Whether its value is that of the type {@code empty}. */
    boolean isEmptyLeaf();

    /** Returns this node, or throws 400 if it has a child that is not in the list. */
    default RpcInput having(String... known) {
        for (String name : names()) {
            if (!List.of(known).contains(name)) {
                throw new HttpError(
                                400, SafeText.quoted(name) + " is not known here. Use " + String.join(" or ", known))
                        .tagged("unknown-element");
            }
        }
        return this;
    }

    /** RFC 7951. */
    record InJson(YangModule module, String name, Item value) implements RpcInput {
        static RpcInput root(YangModule module, Item body) {
            Item.Members members = body.asMembers("the body");
            String input = module.qualify("input");
            if (!members.map().keySet().equals(Set.of(Item.of(input)))) {
                throw new MalformedException("the body must have exactly one field, " + input);
            }
            return new InJson(module, "input", members.require(input));
        }

        @Override
        public List<String> names() {
            return List.copyOf(children().keySet());
        }

        @Override
        public List<RpcInput> entries(String list) {
            return children().getOrDefault(list, Item.array()).asArray(list).stream()
                    .<RpcInput>map(entry -> new InJson(module, "each " + list, entry))
                    .toList();
        }

        @Override
        public Optional<RpcInput> leaf(String leaf) {
            return Optional.ofNullable(children().get(leaf)).map(child -> new InJson(module, leaf, child));
        }

        @Override
        public String text() {
            return value.asText(name);
        }

        @Override
        public boolean isEmptyLeaf() {
            return value.equals(Trees.EMPTY);
        }

        /** Some clients repeat the module's name where section 4 leaves it out. */
        private Map<String, Item> children() {
            Map<String, Item> children = new LinkedHashMap<>();
            String prefix = module.qualify("");
            value.asMembers(name).map().forEach((member, child) -> {
                String given = member.asText("a name");
                if (children.put(given.startsWith(prefix) ? given.substring(prefix.length()) : given, child) != null) {
                    throw new MalformedException(SafeText.quoted(given) + " is given twice");
                }
            });
            return children;
        }
    }

    /** RFC 7950. */
    record InXml(XmlElement element) implements RpcInput {
        static RpcInput root(YangModule module, XmlElement body) {
            if (!body.name().equals("input") || !body.namespace().equals(module.namespace())) {
                throw new MalformedException("the root element must be input, in the namespace " + module.namespace());
            }
            return new InXml(body);
        }

        @Override
        public List<String> names() {
            if (!element.text().isBlank()) {
                throw new MalformedException(element.name() + " must contain elements, not text");
            }
            return element.children().stream().map(this::nameOf).toList();
        }

        @Override
        public List<RpcInput> entries(String list) {
            return element.children().stream()
                    .filter(child -> nameOf(child).equals(list))
                    .<RpcInput>map(InXml::new)
                    .toList();
        }

        @Override
        public Optional<RpcInput> leaf(String leaf) {
            List<RpcInput> found = entries(leaf);
            if (found.size() > 1) {
                throw new MalformedException(leaf + " is given twice");
            }
            return found.stream().findFirst();
        }

        @Override
        public String text() {
            if (!element.children().isEmpty()) {
                throw new MalformedException(element.name() + " must contain text, not elements");
            }
            return element.text();
        }

        @Override
        public boolean isEmptyLeaf() {
            return text().isBlank();
        }

        private String nameOf(XmlElement child) {
            return child.namespace().equals(element.namespace())
                    ? child.name()
                    : "{" + child.namespace() + "}" + child.name();
        }
    }
}
