/** The checks of {@code masa doctor}. They only read: nothing here creates, migrates or changes anything. */
@NullMarked
package org.vouchsafe.cli.doctor;

import org.jspecify.annotations.NullMarked;
