/** OVGS over gRPC. This is an adapter: {@code masa.groups} has the rules, and errors become status codes only here. */
@NullMarked
package org.vouchsafe.ovgs;

import org.jspecify.annotations.NullMarked;
