/** Writing the JSON of the admin API, and picking values out of it. */
@NullMarked
package org.vouchsafe.server.json;

import org.jspecify.annotations.NullMarked;
