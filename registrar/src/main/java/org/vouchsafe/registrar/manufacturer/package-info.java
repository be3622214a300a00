/** The manufacturers that a domain trusts: how to identify their devices, and how to reach their MASAs. */
@NullMarked
package org.vouchsafe.registrar.manufacturer;

import org.jspecify.annotations.NullMarked;
