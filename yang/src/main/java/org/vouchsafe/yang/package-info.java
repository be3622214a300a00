/**
 * Schema tools: {@link org.vouchsafe.yang.Comparison} grades the changes between two revisions of a YANG module, and
 * {@link org.vouchsafe.yang.HistoryCheck} checks the revision history of one module.
 *
 * <p>"Versioning" is draft-ietf-netmod-yang-module-versioning-08, "semver" is draft-ietf-netmod-yang-semver-10, and
 * "comparison" is draft-ietf-netmod-yang-schema-comparison-02.
 */
@NullMarked
package org.vouchsafe.yang;

import org.jspecify.annotations.NullMarked;
