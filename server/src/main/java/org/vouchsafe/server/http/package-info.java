/** HTTPS with Jersey on Grizzly: the listener, its limits, and error responses. */
@NullMarked
package org.vouchsafe.server.http;

import org.jspecify.annotations.NullMarked;
