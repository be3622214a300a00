/** What a backup takes from a server's data directory, and the file that holds it. */
@NullMarked
package org.vouchsafe.server.backup;

import org.jspecify.annotations.NullMarked;
