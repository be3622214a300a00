/** Commands that explain an artifact, and change nothing. */
@NullMarked
package org.vouchsafe.cli.explain;

import org.jspecify.annotations.NullMarked;
