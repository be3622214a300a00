package org.vouchsafe.masa.console;

import java.nio.file.Path;
import java.util.function.Function;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Purpose;
import org.vouchsafe.sheets.Sheet;

/** Reads the devices of an order as an import would, for the console and the command line alike. */
public final class OrderSheet {
    private OrderSheet() {}

    public static Column[] columns() {
        return new Column[] {Column.SERIAL, Column.PRODUCT, Column.IDEVID_ISSUER};
    }

    /**
     * {@code device} builds the API request for one device. It is used to check whether an odd-looking serial number is
     * real.
     */
    public static Sheet.Whole read(
            Path file, String name, Choices choices, Function<String, ApiClient.Request> device) {
        Purpose purpose = Purpose.of(serial -> isListed(device.apply(serial)), columns());
        return Sheet.readAll(file, name, choices, purpose, Orders.MAX_DEVICES);
    }

    private static boolean isListed(ApiClient.Request device) {
        try {
            device.get();
            return true;
        } catch (HttpError error) {
            if (error.status() == 400 || error.status() == 404) {
                return false;
            }
            // Several devices have this serial number.
            if (error.status() == 409) {
                return true;
            }
            throw error;
        }
    }
}
