/** CMS, JWS and COSE signatures around opaque bytes. */
@NullMarked
package org.vouchsafe.crypto.envelope;

import org.jspecify.annotations.NullMarked;
