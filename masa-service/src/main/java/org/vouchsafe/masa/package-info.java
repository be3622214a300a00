/** The MASA, assembled from its data directory and settings. */
@NullMarked
package org.vouchsafe.masa;

import org.jspecify.annotations.NullMarked;
