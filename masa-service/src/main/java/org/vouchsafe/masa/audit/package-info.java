/** What the MASA has done: every voucher, every change of ownership, and recent refusals. */
@NullMarked
package org.vouchsafe.masa.audit;

import org.jspecify.annotations.NullMarked;
