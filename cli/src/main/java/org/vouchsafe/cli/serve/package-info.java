/** Commands that run a server. */
@NullMarked
package org.vouchsafe.cli.serve;

import org.jspecify.annotations.NullMarked;
