/** What keeps the key for TLS apart from those that sign vouchers. */
@NullMarked
package org.vouchsafe.masa.keys;

import org.jspecify.annotations.NullMarked;
