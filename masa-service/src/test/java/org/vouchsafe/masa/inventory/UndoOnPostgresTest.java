package org.vouchsafe.masa.inventory;

class UndoOnPostgresTest extends UndoTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
