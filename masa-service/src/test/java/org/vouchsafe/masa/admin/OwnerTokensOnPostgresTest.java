package org.vouchsafe.masa.admin;

class OwnerTokensOnPostgresTest extends OwnerTokensTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
