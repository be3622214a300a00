package org.vouchsafe.yang;

import java.util.Optional;

/**
 * One difference between two revisions.
 *
 * @param path the path of a node, or a definition's keyword and name
 * @param grade the rule's grade, unless an annotation overrides it
 * @param dataPath the node of a message where the change is visible: {@code ""} for anywhere, or empty if it is not
 *     visible in messages
 */
public record Change(String path, String detail, Rule rule, Grade grade, Optional<String> dataPath) {}
