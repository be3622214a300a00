/**
 * Code that the servers and the agent share: an HTTP client, value parsing, directories and threads. It is not public
 * API, and changes without notice.
 */
@NullMarked
package org.vouchsafe.crypto.internal;

import org.jspecify.annotations.NullMarked;
