/**
 * The admin API. Each endpoint declares the roles that it allows, and the use cases limit an owner to their own data.
 */
@NullMarked
package org.vouchsafe.masa.admin;

import org.jspecify.annotations.NullMarked;
