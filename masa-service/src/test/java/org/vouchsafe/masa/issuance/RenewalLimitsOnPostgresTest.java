package org.vouchsafe.masa.issuance;

class RenewalLimitsOnPostgresTest extends RenewalLimitsTest {
    @Override
    protected boolean onPostgres() {
        return true;
    }
}
