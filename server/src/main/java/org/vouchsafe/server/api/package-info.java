/** What the two admin APIs share: authentication, request and response helpers, the common endpoints, and a client. */
@NullMarked
package org.vouchsafe.server.api;

import org.jspecify.annotations.NullMarked;
