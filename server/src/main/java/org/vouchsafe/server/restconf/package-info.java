/** Read-only RESTCONF (RFC 8040): which schemas a server speaks, and its operational state. */
@NullMarked
package org.vouchsafe.server.restconf;

import org.jspecify.annotations.NullMarked;
