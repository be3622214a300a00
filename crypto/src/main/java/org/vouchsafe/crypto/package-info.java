/**
 * Keys, certificates and certification paths. Nothing here changes the JVM's provider list unless the caller asks for
 * that.
 */
@NullMarked
package org.vouchsafe.crypto;

import org.jspecify.annotations.NullMarked;
