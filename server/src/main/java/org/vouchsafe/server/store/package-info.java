/** Opening and migrating a database, and making writes durable. */
@NullMarked
package org.vouchsafe.server.store;

import org.jspecify.annotations.NullMarked;
