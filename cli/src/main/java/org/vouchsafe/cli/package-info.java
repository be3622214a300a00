/** The {@code masa} command. */
@NullMarked
package org.vouchsafe.cli;

import org.jspecify.annotations.NullMarked;
