package org.vouchsafe.masa.expiry;

class ExpiryOnPostgresTest extends ExpiryTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
