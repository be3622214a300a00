/** The unsigned messages of RFC 8995: the audit log and status telemetry. */
@NullMarked
package org.vouchsafe.voucher.message;

import org.jspecify.annotations.NullMarked;
