/** Commands that simulate devices. */
@NullMarked
package org.vouchsafe.cli.pledge;

import org.jspecify.annotations.NullMarked;
