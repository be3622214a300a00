/**
 * What both servers' web consoles share. A screen uses only the admin API, which it calls with the visitor's rights.
 */
@NullMarked
package org.vouchsafe.server.console;

import org.jspecify.annotations.NullMarked;
