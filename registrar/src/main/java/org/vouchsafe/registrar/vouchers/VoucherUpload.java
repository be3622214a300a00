package org.vouchsafe.registrar.vouchers;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;

/** Uploads vouchers in batches that fit the API's size limit. Each batch is loaded completely or not at all. */
public final class VoucherUpload {
    private static final int PART_BYTES = 4 << 20;

    private final ApiClient.Request route;
    private final Optional<String> manufacturer;
    private final IntConsumer progress;
    private final List<JsonBuilder> part = new ArrayList<>();
    private int bytes;
    private int loaded;

    /** After each batch except the last, {@code progress} receives the number loaded so far. */
    public VoucherUpload(ApiClient.Request route, Optional<String> manufacturer, IntConsumer progress) {
        this.route = route;
        this.manufacturer = manufacturer;
        this.progress = progress;
    }

    public void add(String name, Bytes voucher) {
        if (bytes > PART_BYTES) {
            send();
            progress.accept(loaded);
        }
        part.add(new JsonBuilder().put("name", name).put("voucher", voucher));
        bytes += name.length() + voucher.length();
    }

    /** Sends the last batch, and returns the total number loaded. */
    public int finish() {
        if (!part.isEmpty()) {
            send();
        }
        return loaded;
    }

    private void send() {
        try {
            route.send(
                    "POST", new JsonBuilder().put("manufacturer", manufacturer).put("vouchers", part));
        } catch (HttpError refused) {
            throw loaded == 0
                    ? refused
                    : new HttpError(
                            refused.status(),
                            refused.reason() + "\nThe first " + loaded
                                    + " vouchers were loaded before this error. Loading them again does no harm");
        }
        loaded += part.size();
        part.clear();
        bytes = 0;
    }
}
