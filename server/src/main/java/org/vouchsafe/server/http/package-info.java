/** HTTPS with Jersey on Grizzly: the listener, its limits, and error replies. */
@NullMarked
package org.vouchsafe.server.http;

import org.jspecify.annotations.NullMarked;
