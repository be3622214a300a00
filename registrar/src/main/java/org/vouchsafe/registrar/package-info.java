/** The registrar, put together from its folder and settings. */
@NullMarked
package org.vouchsafe.registrar;

import org.jspecify.annotations.NullMarked;
