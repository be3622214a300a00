package org.vouchsafe.masa.inventory;

class DeviceWarningsOnPostgresTest extends DeviceWarningsTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
