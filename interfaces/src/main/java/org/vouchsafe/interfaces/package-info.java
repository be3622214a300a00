/** Parses and validates interface configuration in YANG, as found in a device's initial (day-0) configuration file. */
@NullMarked
package org.vouchsafe.interfaces;

import org.jspecify.annotations.NullMarked;
