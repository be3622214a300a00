package org.vouchsafe.masa.issuance;

class OrderOnPostgresTest extends OrderTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
