/** The MASA's own screens. */
@NullMarked
package org.vouchsafe.masa.console;

import org.jspecify.annotations.NullMarked;
