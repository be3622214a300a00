/** The registrar, assembled from its data directory and settings. */
@NullMarked
package org.vouchsafe.registrar;

import org.jspecify.annotations.NullMarked;
