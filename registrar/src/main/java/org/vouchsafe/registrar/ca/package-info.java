/**
 * The CAs that sign the domain's certificates, and the contents of those certificates. This package does not use the
 * database.
 */
@NullMarked
package org.vouchsafe.registrar.ca;

import org.jspecify.annotations.NullMarked;
