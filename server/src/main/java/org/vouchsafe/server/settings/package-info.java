/** Named values from people: settings files, and the bodies and queries of API calls. */
@NullMarked
package org.vouchsafe.server.settings;

import org.jspecify.annotations.NullMarked;
