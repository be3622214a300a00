package org.vouchsafe.masa.admin;

class ApiOnPostgresTest extends ApiTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
