package org.vouchsafe.pledge;

import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.KeyReference;

/**
 * A voucher that a pledge has accepted.
 *
 * @param pin the one of its pins that the pledge goes by
 */
public record Imprint(Artifact voucher, KeyReference pin) {}
