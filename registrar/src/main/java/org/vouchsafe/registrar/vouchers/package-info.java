/** Uploads voucher files to the admin API, for the command line and the console. */
@NullMarked
package org.vouchsafe.registrar.vouchers;

import org.jspecify.annotations.NullMarked;
