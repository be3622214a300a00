/** Commands that run and operate a registrar. */
@NullMarked
package org.vouchsafe.cli.registrar;

import org.jspecify.annotations.NullMarked;
