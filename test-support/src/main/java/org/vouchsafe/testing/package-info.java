/** What the tests of every module share. Not part of the product. */
@NullMarked
package org.vouchsafe.testing;

import org.jspecify.annotations.NullMarked;
