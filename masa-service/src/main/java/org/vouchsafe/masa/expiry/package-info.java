/** Warning owners before their vouchers, anchors and tokens expire. */
@NullMarked
package org.vouchsafe.masa.expiry;

import org.jspecify.annotations.NullMarked;
