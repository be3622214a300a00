/** Incidents: many events with one cause, as one thing to act on (draft-feng-opsawg-incident-management). */
@NullMarked
package org.vouchsafe.server.incident;

import org.jspecify.annotations.NullMarked;
