/** The HTTPS listener that both servers use, with its limits and error responses. */
@NullMarked
package org.vouchsafe.server;

import org.jspecify.annotations.NullMarked;
