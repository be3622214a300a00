/** The registrar's own screens. */
@NullMarked
package org.vouchsafe.registrar.console;

import org.jspecify.annotations.NullMarked;
