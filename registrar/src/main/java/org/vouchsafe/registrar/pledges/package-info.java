/** The registrar's stored data about pledges, agents, vouchers and certificates. */
@NullMarked
package org.vouchsafe.registrar.pledges;

import org.jspecify.annotations.NullMarked;
