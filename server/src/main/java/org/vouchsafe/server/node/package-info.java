/** Puts a server together from its folder: keys, store, listener, health and metrics. */
@NullMarked
package org.vouchsafe.server.node;

import org.jspecify.annotations.NullMarked;
