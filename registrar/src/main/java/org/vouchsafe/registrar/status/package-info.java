/** Certificate status: CRLs, OCSP, and monitoring of the issued certificates. */
@NullMarked
package org.vouchsafe.registrar.status;

import org.jspecify.annotations.NullMarked;
