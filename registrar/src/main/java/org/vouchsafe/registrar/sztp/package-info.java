/** The SZTP bootstrap server (RFC 8572, RFC 9646): what is staged for each device, and how it is signed and served. */
@NullMarked
package org.vouchsafe.registrar.sztp;

import org.jspecify.annotations.NullMarked;
