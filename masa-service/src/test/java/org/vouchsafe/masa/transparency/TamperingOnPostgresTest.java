package org.vouchsafe.masa.transparency;

class TamperingOnPostgresTest extends TamperingTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
