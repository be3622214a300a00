/** Commands that work on YANG schemas. */
@NullMarked
package org.vouchsafe.cli.yang;

import org.jspecify.annotations.NullMarked;
