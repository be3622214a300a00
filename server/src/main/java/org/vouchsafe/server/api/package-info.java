/** What the two admin APIs share: the gate, calls and replies, the common routes, and a client. */
@NullMarked
package org.vouchsafe.server.api;

import org.jspecify.annotations.NullMarked;
