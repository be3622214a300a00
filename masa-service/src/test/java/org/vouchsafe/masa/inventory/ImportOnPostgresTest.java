package org.vouchsafe.masa.inventory;

class ImportOnPostgresTest extends ImportTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
