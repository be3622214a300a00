/** The HTTPS listener that both servers use, with its limits and error replies. */
@NullMarked
package org.vouchsafe.server;

import org.jspecify.annotations.NullMarked;
