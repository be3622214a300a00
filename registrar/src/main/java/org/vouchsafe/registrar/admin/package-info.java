/** The operator's API. */
@NullMarked
package org.vouchsafe.registrar.admin;

import org.jspecify.annotations.NullMarked;
