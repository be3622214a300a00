/** The schema, data trees and codecs that the simulated router shares. Nothing here is promised to other programs. */
@NullMarked
package org.vouchsafe.interfaces.internal;

import org.jspecify.annotations.NullMarked;
