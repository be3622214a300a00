/** The only code path that issues a voucher: request, {@code Claim}, {@code Decision}, signature, durable record. */
@NullMarked
package org.vouchsafe.masa.issuance;

import org.jspecify.annotations.NullMarked;
