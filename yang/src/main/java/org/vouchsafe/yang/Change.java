package org.vouchsafe.yang;

import java.util.Optional;

/**
 * One difference between two revisions.
 *
 * @param path of a node, or a definition's keyword and name
 * @param grade the rule's, unless an annotation overrules it
 * @param dataPath the node of a message where the change shows, {@code ""} for anywhere; empty if none shows it
 */
public record Change(String path, String detail, Rule rule, Grade grade, Optional<String> dataPath) {}
