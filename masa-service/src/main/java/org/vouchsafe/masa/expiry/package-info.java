/** Warning owners before their vouchers, trust anchors and tokens expire. */
@NullMarked
package org.vouchsafe.masa.expiry;

import org.jspecify.annotations.NullMarked;
