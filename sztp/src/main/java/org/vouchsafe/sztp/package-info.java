/** The messages and artifacts of Secure Zero Touch Provisioning (RFC 8572 and RFC 9646), for both of its ends. */
@NullMarked
package org.vouchsafe.sztp;

import org.jspecify.annotations.NullMarked;
