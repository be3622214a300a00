/** A real MASA and registrar for your own tests, and devices to onboard. Start at {@code VouchsafeExtension}. */
@NullMarked
package org.vouchsafe.kit;

import org.jspecify.annotations.NullMarked;
