/** The MASA's own incidents, and their diagnoses. */
@NullMarked
package org.vouchsafe.masa.watch;

import org.jspecify.annotations.NullMarked;
