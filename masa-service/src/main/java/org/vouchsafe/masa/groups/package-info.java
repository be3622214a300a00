/** What OVGS manages: an owner's groups, the roles and certificates in them, and the orders that those allow. It knows no transport. */
@NullMarked
package org.vouchsafe.masa.groups;

import org.jspecify.annotations.NullMarked;
