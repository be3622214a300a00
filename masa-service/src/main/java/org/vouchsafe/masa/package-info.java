/** The MASA, put together from its folder and settings. */
@NullMarked
package org.vouchsafe.masa;

import org.jspecify.annotations.NullMarked;
