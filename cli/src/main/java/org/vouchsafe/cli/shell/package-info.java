/** What all commands share: the terminal, exit statuses and common options. */
@NullMarked
package org.vouchsafe.cli.shell;

import org.jspecify.annotations.NullMarked;
