package org.vouchsafe.interfaces.internal;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

/**
 * A node of a schema tree, with as much of YANG as the model needs. A node has at most one choice among its children.
 * Each method that refines a node gives a copy, so a node never changes once it is shared.
 */
public final class Schema {
    /** What a node is. A container with presence means something even when it is empty. */
    public enum Kind {
        CONTAINER,
        PRESENCE,
        LIST,
        LEAF,
        LEAF_LIST
    }

    /** A {@code must} statement, as a test of the node and its parent. */
    record Must(BiPredicate<Node, Node> holds, String message) {}

    private final Kind kind;
    private final String name;
    private final LeafType type;
    private final int keyCount;
    private List<Schema> children;
    private String module = "";
    private String caseName = "";
    private boolean state;
    private boolean mandatory;
    private boolean needsCase;
    private Set<String> interfaceTypes = Set.of();
    private Optional<String> defaultValue = Optional.empty();
    private Optional<Must> must = Optional.empty();

    private Schema(Kind kind, String name, LeafType type, int keyCount, List<Schema> children) {
        this.kind = kind;
        this.name = name;
        this.type = type;
        this.keyCount = keyCount;
        this.children = children;
    }

    public static Schema container(String name, Schema... children) {
        return new Schema(Kind.CONTAINER, name, LeafType.EMPTY, 0, List.of(children));
    }

    static Schema presence(String name, Schema... children) {
        return new Schema(Kind.PRESENCE, name, LeafType.EMPTY, 0, List.of(children));
    }

    /** The first children are the keys. */
    public static Schema list(String name, int keyCount, Schema... children) {
        return new Schema(Kind.LIST, name, LeafType.EMPTY, keyCount, List.of(children));
    }

    public static Schema leaf(String name, LeafType type) {
        return new Schema(Kind.LEAF, name, type, 0, List.of());
    }

    public static Schema leafList(String name, LeafType type) {
        return new Schema(Kind.LEAF_LIST, name, type, 0, List.of());
    }

    /** Puts this node in a module, with those below it that are in none yet. */
    public Schema in(String owner) {
        return !module.isEmpty()
                ? this
                : copy(it -> {
                    it.module = owner;
                    it.children =
                            children.stream().map(child -> child.in(owner)).toList();
                });
    }

    /** {@code config false}, here and below. */
    public Schema state() {
        return copy(it -> {
            it.state = true;
            it.children = children.stream().map(Schema::state).toList();
        });
    }

    Schema mandatory() {
        return copy(it -> it.mandatory = true);
    }

    Schema inCase(String label) {
        return copy(it -> it.caseName = label);
    }

    Schema withMandatoryChoice() {
        return copy(it -> it.needsCase = true);
    }

    /** A {@code when} statement. Each one in the model asks for the type of the interface. */
    Schema onlyOn(Set<String> types) {
        return copy(it -> it.interfaceTypes = types);
    }

    Schema byDefault(Object value) {
        return copy(it -> it.defaultValue = Optional.of(value.toString()));
    }

    Schema must(BiPredicate<Node, Node> holds, String message) {
        return copy(it -> it.must = Optional.of(new Must(holds, message)));
    }

    public Kind kind() {
        return kind;
    }

    public String module() {
        return module;
    }

    public String name() {
        return name;
    }

    /** Its name as JSON has it below a node of this module (RFC 7951 section 4). */
    public String nameWithin(String outerModule) {
        return module.equals(outerModule) ? name : module + ":" + name;
    }

    public LeafType type() {
        return type;
    }

    public List<Schema> children() {
        return children;
    }

    public List<Schema> keys() {
        return children.subList(0, keyCount);
    }

    public Optional<Schema> child(String childModule, String childName) {
        return children.stream()
                .filter(child -> child.name.equals(childName) && child.module.equals(childModule))
                .findFirst();
    }

    /**
     * Looks up a child by a name that is hard-coded. No module is needed, because no two children in the model have the
     * same name.
     */
    public Schema child(String childName) {
        return children.stream()
                .filter(child -> child.name.equals(childName))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(name + " has no child " + childName));
    }

    public boolean hasValue() {
        return kind == Kind.LEAF || kind == Kind.LEAF_LIST;
    }

    public boolean isRepeated() {
        return kind == Kind.LIST || kind == Kind.LEAF_LIST;
    }

    public boolean isState() {
        return state;
    }

    public Optional<String> defaultValue() {
        return defaultValue;
    }

    public boolean appliesTo(String interfaceType) {
        return interfaceTypes.isEmpty() || interfaceTypes.contains(interfaceType);
    }

    Set<String> interfaceTypes() {
        return interfaceTypes;
    }

    boolean isMandatory() {
        return mandatory;
    }

    boolean hasMandatoryChoice() {
        return needsCase;
    }

    boolean isInCase() {
        return !caseName.isEmpty();
    }

    /** Whether this node and its sibling are in different cases of their choice. */
    boolean excludes(Schema sibling) {
        return isInCase() && sibling.isInCase() && !caseName.equals(sibling.caseName);
    }

    Optional<Must> condition() {
        return must;
    }

    @Override
    public String toString() {
        return nameWithin("");
    }

    private Schema copy(Consumer<Schema> change) {
        Schema copy = new Schema(kind, name, type, keyCount, children);
        copy.module = module;
        copy.caseName = caseName;
        copy.state = state;
        copy.mandatory = mandatory;
        copy.needsCase = needsCase;
        copy.interfaceTypes = interfaceTypes;
        copy.defaultValue = defaultValue;
        copy.must = must;
        change.accept(copy);
        return copy;
    }
}
