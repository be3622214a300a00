/** Puts a server together from its directory: keys, database, listener, health and metrics. */
@NullMarked
package org.vouchsafe.server.node;

import org.jspecify.annotations.NullMarked;
