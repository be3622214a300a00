/** The registrar-agent: it carries signed objects between pledges that have no network and their registrar. */
@NullMarked
package org.vouchsafe.agent;

import org.jspecify.annotations.NullMarked;
