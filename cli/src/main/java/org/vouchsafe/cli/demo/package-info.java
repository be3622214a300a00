/** The demonstration. */
@NullMarked
package org.vouchsafe.cli.demo;

import org.jspecify.annotations.NullMarked;
