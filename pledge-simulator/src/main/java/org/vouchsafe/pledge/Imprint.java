package org.vouchsafe.pledge;

import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.KeyReference;

/**
 * A voucher that a pledge has accepted.
 *
 * @param pin the pin that the pledge uses, since a voucher may have several
 */
public record Imprint(Artifact voucher, KeyReference pin) {}
