package org.vouchsafe.masa.inventory;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;

@DisplayName("A sheet with IDevIDs in its cells")
class CertificatesInCellsTest extends BackOffice {
    @ParameterizedTest
    @ValueSource(strings = {"owner,idevid\n%1$s,\"%2$s\"\n", "idevid;owner\n\"%2$s\";%1$s\n"})
    @DisplayName("is refused, since reading it as certificates would lose its owners")
    void refused(String layout) {
        Scene scene = scene();
        declined(
                () -> importing(layout.formatted(owner(scene.domainCa), pem(scene.device))),
                400,
                "certificates in its cells");
    }
}
