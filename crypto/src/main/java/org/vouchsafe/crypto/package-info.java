/** Keys, certificates and certification paths. Nothing here changes the JVM's provider list unasked. */
@NullMarked
package org.vouchsafe.crypto;

import org.jspecify.annotations.NullMarked;
