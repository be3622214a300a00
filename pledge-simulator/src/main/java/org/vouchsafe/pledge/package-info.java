/** Simulated devices that follow the standards, for onboarding with any registrar. Start with {@code Pledge}. */
@NullMarked
package org.vouchsafe.pledge;

import org.jspecify.annotations.NullMarked;
