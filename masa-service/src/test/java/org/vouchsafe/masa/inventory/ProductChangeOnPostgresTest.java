package org.vouchsafe.masa.inventory;

class ProductChangeOnPostgresTest extends ProductChangeTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
