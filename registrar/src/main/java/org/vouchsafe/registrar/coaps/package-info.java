/** cBRSKI and EST-coaps over DTLS. */
@NullMarked
package org.vouchsafe.registrar.coaps;

import org.jspecify.annotations.NullMarked;
