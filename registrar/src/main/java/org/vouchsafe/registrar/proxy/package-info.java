/** A stateful join proxy, for pledges that have no route to the registrar. It sees only encrypted bytes. */
@NullMarked
package org.vouchsafe.registrar.proxy;

import org.jspecify.annotations.NullMarked;
