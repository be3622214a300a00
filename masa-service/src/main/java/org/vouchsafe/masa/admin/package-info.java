/** The admin API. Routes say which roles they let in; the use cases confine an owner to their own. */
@NullMarked
package org.vouchsafe.masa.admin;

import org.jspecify.annotations.NullMarked;
