/** What the registrar remembers about pledges. */
@NullMarked
package org.vouchsafe.registrar.pledges;

import org.jspecify.annotations.NullMarked;
