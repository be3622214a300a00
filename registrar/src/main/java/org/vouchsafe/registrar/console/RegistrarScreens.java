package org.vouchsafe.registrar.console;

import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.server.console.Screen;

/** The registrar's own pages, in the order of its menu. */
public final class RegistrarScreens {
    private RegistrarScreens() {}

    public static List<Screen> all() {
        return Stream.of(PledgeScreens.all(), StockScreens.all(), StagingScreens.all(), CertificateScreens.all())
                .flatMap(List::stream)
                .toList();
    }
}
