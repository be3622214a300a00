/** The part of the packages' build that is written in Java. It is not shipped. */
@NullMarked
package org.vouchsafe.packages;

import org.jspecify.annotations.NullMarked;
