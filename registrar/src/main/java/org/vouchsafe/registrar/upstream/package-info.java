/** The registrar as an RA for a site's existing CA, using EST or CMP. */
@NullMarked
package org.vouchsafe.registrar.upstream;

import org.jspecify.annotations.NullMarked;
