/** Simulated devices that onboard as real ones should, against any registrar. Start at {@code Pledge}. */
@NullMarked
package org.vouchsafe.pledge;

import org.jspecify.annotations.NullMarked;
