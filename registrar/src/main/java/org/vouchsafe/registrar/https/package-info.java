/** BRSKI and EST over HTTPS. */
@NullMarked
package org.vouchsafe.registrar.https;

import org.jspecify.annotations.NullMarked;
