package org.vouchsafe.masa.issuance;

import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.inventory.Device;

/**
 * A device that is on hold, and the sold or blocked record that could refer to it. Only staff may be shown the record.
 */
public record PossibleMatch(DeviceId device, Device record) {}
