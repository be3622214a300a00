package org.vouchsafe.interfaces.internal;

import java.util.ArrayList;
import java.util.List;

/** The path from the top of a datastore to a node. It prints as in RFC 7951 section 6.11. */
public record NodePath(List<Step> steps) {
    public static final NodePath ROOT = new NodePath(List.of());

    public NodePath {
        steps = List.copyOf(steps);
    }

    public NodePath then(Step step) {
        List<Step> longer = new ArrayList<>(steps);
        longer.add(step);
        return new NodePath(longer);
    }

    public NodePath then(Schema child) {
        return then(new Step(child, List.of()));
    }

    public boolean isRoot() {
        return steps.isEmpty();
    }

    public Step last() {
        return steps.get(steps.size() - 1);
    }

    public NodePath parent() {
        return new NodePath(steps.subList(0, steps.size() - 1));
    }

    /** The schema of the node in a configuration datastore. */
    public Schema schema() {
        return isRoot() ? InterfaceSchema.ROOT : last().schema();
    }

    /** A configuration that has this child at this place, and above it nothing but keys. */
    public Node holding(Node child) {
        return isRoot()
                ? Node.of(InterfaceSchema.ROOT).with(child)
                : parent().holding(last().bare().with(child));
    }

    /** Whether it is an instance-identifier, which needs every key and has no way to quote both kinds of quotes. */
    public boolean isIdentifier() {
        return !isRoot()
                && steps.stream().noneMatch(Step::isWholeList)
                && steps.stream()
                        .flatMap(step -> step.keys().stream())
                        .noneMatch(key -> key.contains("'") && key.contains("\""));
    }

    /** The path in XML form, with each module's name as its prefix. */
    public String prefixed() {
        return text(true);
    }

    @Override
    public String toString() {
        return text(false);
    }

    private String text(boolean prefixed) {
        StringBuilder text = new StringBuilder();
        String outer = "";
        for (Step step : steps) {
            Schema schema = step.schema();
            text.append('/').append(schema.nameWithin(outer));
            outer = prefixed ? "" : schema.module();
            for (int i = 0; i < step.keys().size(); i++) {
                String key = step.keys().get(i);
                String quote = key.contains("'") ? "\"" : "'";
                String name = schema.hasValue() ? "." : schema.keys().get(i).nameWithin(outer);
                text.append('[')
                        .append(name)
                        .append('=')
                        .append(quote)
                        .append(key)
                        .append(quote)
                        .append(']');
            }
        }
        return text.toString();
    }
}
