/** The one way to a voucher: request, {@code Claim}, {@code Decision}, signature, durable record. */
@NullMarked
package org.vouchsafe.masa.issuance;

import org.jspecify.annotations.NullMarked;
