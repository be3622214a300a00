/** CoAP over DTLS 1.2, on Californium and Scandium, set up as cBRSKI asks; and the discovery of a join proxy. */
@NullMarked
package org.vouchsafe.coap;

import org.jspecify.annotations.NullMarked;
