/** The manufacturers that a domain accepts: whose devices they are, and how to reach their MASAs. */
@NullMarked
package org.vouchsafe.registrar.manufacturer;

import org.jspecify.annotations.NullMarked;
