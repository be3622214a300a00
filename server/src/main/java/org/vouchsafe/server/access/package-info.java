/** Who is calling: tokens and their roles. */
@NullMarked
package org.vouchsafe.server.access;

import org.jspecify.annotations.NullMarked;
