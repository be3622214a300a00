/** What both servers' web consoles share. A screen knows nothing but the admin API, which it calls as its visitor. */
@NullMarked
package org.vouchsafe.server.console;

import org.jspecify.annotations.NullMarked;
