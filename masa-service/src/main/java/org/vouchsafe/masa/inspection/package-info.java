/** Explains vouchers, requests and certificates, for {@code masa inspect} and the console. It decides nothing. */
@NullMarked
package org.vouchsafe.masa.inspection;

import org.jspecify.annotations.NullMarked;
