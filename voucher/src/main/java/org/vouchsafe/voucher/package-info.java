/** Vouchers and voucher requests (RFC 8366bis): the data, its two encodings, and the signed artifacts. */
@NullMarked
package org.vouchsafe.voucher;

import org.jspecify.annotations.NullMarked;
