/** The benchmark. */
@NullMarked
package org.vouchsafe.cli.bench;

import org.jspecify.annotations.NullMarked;
