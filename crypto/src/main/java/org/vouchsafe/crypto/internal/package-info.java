/** What the servers and the agent both need: an HTTP client, typed values, folders and threads. It is not API, and changes
 * without notice. */
@NullMarked
package org.vouchsafe.crypto.internal;

import org.jspecify.annotations.NullMarked;
