/** Interface configuration in YANG, as a day-0 file has it. */
@NullMarked
package org.vouchsafe.interfaces;

import org.jspecify.annotations.NullMarked;
