/** What a registrar does for a pledge, whatever the transport. */
@NullMarked
package org.vouchsafe.registrar.onboarding;

import org.jspecify.annotations.NullMarked;
