/** A simulated router: its datastores, its RESTCONF server, and what its interfaces do with frames and link flaps. */
@NullMarked
package org.vouchsafe.router;

import org.jspecify.annotations.NullMarked;
