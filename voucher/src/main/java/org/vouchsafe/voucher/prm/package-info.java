/** The signed objects of BRSKI with the pledge in responder mode (draft-ietf-anima-brski-prm-23). */
@NullMarked
package org.vouchsafe.voucher.prm;

import org.jspecify.annotations.NullMarked;
