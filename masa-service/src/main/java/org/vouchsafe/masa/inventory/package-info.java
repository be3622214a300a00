/** What the MASA knows: products, owners and devices. */
@NullMarked
package org.vouchsafe.masa.inventory;

import org.jspecify.annotations.NullMarked;
