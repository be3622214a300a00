/** RESTCONF (RFC 8040): the schemas that a server speaks, its state, and its incidents with their RPCs and notifications. */
@NullMarked
package org.vouchsafe.server.restconf;

import org.jspecify.annotations.NullMarked;
