package org.vouchsafe.masa.inventory;

class PossibleMatchOnPostgresTest extends PossibleMatchTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
