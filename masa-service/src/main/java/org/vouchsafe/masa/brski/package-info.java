/** The endpoints of RFC 8995, where refusals become HTTP. */
@NullMarked
package org.vouchsafe.masa.brski;

import org.jspecify.annotations.NullMarked;
