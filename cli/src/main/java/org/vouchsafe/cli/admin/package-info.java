/** Commands that administer a MASA. Each is a client of its API, over HTTPS or within this process. */
@NullMarked
package org.vouchsafe.cli.admin;

import org.jspecify.annotations.NullMarked;
