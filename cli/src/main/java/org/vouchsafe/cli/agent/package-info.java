/** The registrar-agent's commands. */
@NullMarked
package org.vouchsafe.cli.agent;

import org.jspecify.annotations.NullMarked;
