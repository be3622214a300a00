package org.vouchsafe.masa.inventory;

class ImportReportOnPostgresTest extends ImportReportTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
