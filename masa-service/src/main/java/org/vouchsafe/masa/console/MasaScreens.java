package org.vouchsafe.masa.console;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.console.Screen;
import org.vouchsafe.server.json.JsonBuilder;

/** The MASA's screens, in the order of the menu. */
public final class MasaScreens {
    private MasaScreens() {}

    public static List<Screen> all(boolean servesOvgs) {
        return Stream.of(
                        List.of(Overview.screen(), DeviceListScreen.screen()),
                        DeviceScreens.all(),
                        List.of(OrderScreen.screen()),
                        OwnerScreens.all(),
                        List.of(GroupScreen.screen(servesOvgs), WarningScreen.screen()),
                        LogScreens.all(),
                        List.of(
                                inspector(),
                                DownloadScreen.screen(),
                                new Screen("products", "Products", request -> request.list(request.api("products")))))
                .flatMap(List::stream)
                .toList();
    }

    private static Screen inspector() {
        return new Screen("inspector", "Inspector", request -> new JsonBuilder())
                .inMenuOf(Role.values())
                .on("inspect", request -> {
                    Bytes file = request.upload("file")
                            .orElseThrow(() -> new MalformedException("choose a file, or paste one"));
                    return request.show(new JsonBuilder()
                            .put(
                                    "found",
                                    request.api("inspections").send("POST", new ByteArrayInputStream(file.toArray()))));
                });
    }
}
