/**
 * The schema, data trees and codecs that the simulated router shares. It is not public API, and changes without notice.
 */
@NullMarked
package org.vouchsafe.interfaces.internal;

import org.jspecify.annotations.NullMarked;
