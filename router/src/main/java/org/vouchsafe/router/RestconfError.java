package org.vouchsafe.router;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.Modules;
import org.vouchsafe.interfaces.internal.NodePath;
import org.vouchsafe.interfaces.internal.Step;

/** An error response as defined in RFC 8040 section 7. */
final class RestconfError extends RuntimeException {
    private final int status;
    private final String tag;
    private final transient Optional<DataException> data;

    RestconfError(int status, String tag, String message) {
        super(SafeText.of(message));
        this.status = status;
        this.tag = tag;
        data = Optional.empty();
    }

    RestconfError(DataException cause) {
        super(cause.getMessage(), cause);
        status = switch (cause.fault()) {
            case MISSING_CHOICE, MISSING_TARGET -> 409;
            case MUST -> 412;
            case TOO_BIG -> 413;
            default -> 400;
        };
        tag = cause.fault().tag();
        data = Optional.of(cause);
    }

    static RestconfError badRequest(String message) {
        return new RestconfError(400, "invalid-value", message);
    }

    static RestconfError notFound(String message) {
        return new RestconfError(404, "invalid-value", message);
    }

    int status() {
        return status;
    }

    Bytes body(Encoding encoding) {
        Optional<NodePath> path = data.map(DataException::path).filter(NodePath::isIdentifier);
        Map<String, String> leaves = new LinkedHashMap<>();
        leaves.put("error-type", data.isPresent() ? "application" : "protocol");
        leaves.put("error-tag", tag);
        data.map(each -> each.fault().appTag())
                .filter(each -> !each.isEmpty())
                .ifPresent(each -> leaves.put("error-app-tag", each));
        path.ifPresent(each -> leaves.put("error-path", encoding == Encoding.XML ? each.prefixed() : each.toString()));
        leaves.put("error-message", requireNonNull(getMessage()));
        return encoding == Encoding.XML ? xml(leaves, path.orElse(NodePath.ROOT)) : json(leaves);
    }

    private static Bytes json(Map<String, String> leaves) {
        Map<Item, Item> error = new LinkedHashMap<>();
        leaves.forEach((name, value) -> error.put(Item.of(name), Item.of(value)));
        Item errors = Item.Members.NONE.with("error", Item.array(new Item.Members(error)));
        return Json.write(Item.Members.NONE.with(Modules.RESTCONF + ":errors", errors));
    }

    private static Bytes xml(Map<String, String> leaves, NodePath path) {
        String namespace = Modules.namespace(Modules.RESTCONF);
        List<XmlElement> children = new ArrayList<>();
        leaves.forEach((name, value) -> children.add(XmlElement.leaf(namespace, name, value)));
        XmlElement error = XmlElement.parent(namespace, "error", children);
        for (Step step : path.steps()) {
            error = error.withPrefix(
                    step.schema().module(), Modules.namespace(step.schema().module()));
        }
        return Xml.write(XmlElement.parent(namespace, "errors", List.of(error)));
    }
}
