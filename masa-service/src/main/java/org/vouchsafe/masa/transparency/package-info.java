/** A Merkle tree over all vouchers and changes of ownership, by which outsiders can tell that history only grew. */
@NullMarked
package org.vouchsafe.masa.transparency;

import org.jspecify.annotations.NullMarked;
